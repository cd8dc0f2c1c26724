package dev.tfbundle.estate;

import dev.tfbundle.estate.terragrunt.Terragrunt;
import dev.tfbundle.estate.terragrunt.Unit;
import dev.tfbundle.estate.terragrunt.UnitSource;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Tells an estate's root modules from the folders that only serve them. A fault in a folder is
 * passed over here, and met when that folder is read.
 */
final class RootSurvey {
  private static final Set<String> SIDE_FOLDERS =
      Set.of("test", "tests", "fixtures", "examples", "modules");

  private final Core core;
  private final ModuleFiles files;
  private final Terragrunt terragrunt;
  private final Environment environment;
  private final Map<Path, Root> found = new LinkedHashMap<>();
  private final Set<Path> withBackend = new HashSet<>();
  private final Set<Path> called = new HashSet<>();
  private final Set<Path> withNeeds = new HashSet<>();
  private final Set<Path> withSource = new HashSet<>();
  private final Map<Path, Path> generatedBy = new HashMap<>();

  /** Folders whose terragrunt.hcl is used by a unit anywhere, and by one below them. */
  private final Set<Path> included = new HashSet<>();

  private final Set<Path> parents = new HashSet<>();

  /** The code of units and components. Its backend block, if any, is filled in by Terragrunt. */
  private final Set<Path> owned = new HashSet<>();

  RootSurvey(Core core, Terragrunt terragrunt, Environment environment) {
    this.core = core;
    this.files = new ModuleFiles(core);
    this.terragrunt = terragrunt;
    this.environment = environment;
  }

  void look(Path directory, boolean excluded) {
    if (Terragrunt.hasStackFile(directory)) {
      expand(directory, excluded);
    }
    if (Terragrunt.hasUnitFile(directory)) {
      add(terragrunt.unit(directory));
    } else if (!ModuleFiles.stack(directory).isEmpty()) {
      found.put(directory, new Root.Stack(directory));
      noteCalls(directory, ModuleReader.ofStack(core, directory, "."), owned);
    } else if (files.isModule(directory)) {
      found.put(directory, new Root.Plain(directory, false));
    }
    if (files.isModule(directory)) {
      noteCalls(directory, ModuleReader.ofRoot(core, ModuleFiles.in(directory, ".")), called);
    }
  }

  private void expand(Path directory, boolean excluded) {
    Path generated = directory.resolve(".terragrunt-stack");
    generatedBy.put(generated, directory);
    if (excluded) {
      // Expanding it could fetch something.
      found.put(generated, new Root.Unexpanded(generated, new Failure("It is excluded.")));
      return;
    }
    try {
      for (Unit unit : terragrunt.unitsOfStack(directory)) {
        add(unit);
        generatedBy.put(unit.directory(), directory);
      }
    } catch (Failure failure) {
      found.put(generated, new Root.Unexpanded(generated, failure));
    }
  }

  private void add(Unit unit) {
    found.putIfAbsent(unit.directory(), new Root.OfUnit(unit));
    for (Path file : unit.includes()) {
      Path folder = Disk.real(Disk.parent(file));
      if (Disk.name(file).startsWith("terragrunt.hcl")) {
        included.add(folder);
        if (Disk.real(unit.directory()).startsWith(folder)) {
          parents.add(folder);
        }
      }
    }
    Optional<UnitSource> source = new Problems().resultOf(unit::source).orElse(Optional.empty());
    source.ifPresent(named -> withSource.add(unit.directory()));
    if (source.isPresent()
        && source.get() instanceof UnitSource.Directory code
        && !code.path().equals(unit.directory())) {
      owned.add(Disk.real(code.path()));
    }
  }

  private void noteCalls(Path candidate, ModuleReader reader, Set<Path> callees) {
    ModuleConfig config = reader.readWhatIsSound();
    Path directory = Disk.real(candidate);
    if (config.hasBackend()) {
      withBackend.add(candidate);
    }
    if (!config.providers().isEmpty() || !config.calls().isEmpty()) {
      withNeeds.add(candidate);
    }
    ModuleScope scope =
        new ModuleScope(
            config, ".", new RootVariables(config, ModuleFiles.in(candidate, "."), environment));
    for (ModuleCall call :
        new Problems().map(config.calls(), block -> block.resolve(core, scope))) {
      if (call.source() instanceof ModuleSource.Local local) {
        Path callee = Disk.real(directory.resolve(local.path()).normalize());
        // A test may run an example that calls this very module, and then both would vanish.
        boolean counts =
            !call.name().startsWith("test.") || callee.startsWith(directory.resolve("tests"));
        if (counts && !callee.equals(directory)) {
          callees.add(callee);
        }
      }
    }
  }

  List<Root> roots(Path estate, Set<Path> named) {
    terragrunt.templates().forEach(template -> owned.add(Disk.real(template)));
    List<Root> roots = new ArrayList<>();
    for (Root root : found.values()) {
      Path directory = root.directory();
      Path real = Disk.real(directory);
      boolean locked = Files.exists(directory.resolve(LockFile.NAME));
      boolean backend = withBackend.contains(directory);
      if (root instanceof Root.Plain) {
        if (!owned.contains(real) && (backend || !called.contains(real))) {
          roots.add(
              new Root.Plain(
                  directory,
                  !backend
                      && !locked
                      && !named.contains(directory)
                      && liesAside(estate, directory)));
        }
      } else if (root instanceof Root.OfUnit && included.contains(real)) {
        // Parents often have a stale lock file, or a file of variables for their units to copy.
        if (withNeeds.contains(directory)
            || (withSource.contains(directory) && !parents.contains(real))) {
          roots.add(root);
        }
      } else if (!owned.contains(Disk.real(generatedBy.getOrDefault(directory, directory)))) {
        roots.add(root);
      }
    }
    return roots;
  }

  private static boolean liesAside(Path estate, Path directory) {
    return Stream.of(Disk.relative(estate, directory).split("/", -1))
        .anyMatch(SIDE_FOLDERS::contains);
  }
}
