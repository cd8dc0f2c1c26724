package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ModuleEvaluationScope;
import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.estate.code.ModuleReader;
import dev.tfbundle.estate.code.ModuleRequirements;
import dev.tfbundle.estate.code.RootModuleVariables;
import dev.tfbundle.estate.discovery.FolderClassifier.Fact;
import dev.tfbundle.estate.rootmodule.TerragruntStackFetcher;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntReader;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.estate.terragrunt.UnitSource;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Reads the facts of a search's folders. A fault in a folder is met when it is read as a root
 * module.
 */
final class FolderFactsReader {
  private static final Set<String> SIDE_FOLDERS =
      Set.of("test", "tests", "fixtures", "examples", "modules");

  private final FolderSearch search;
  private final ScanOptions options;
  private final Core core;
  private final TerragruntReader terragrunt;
  private final Map<Path, FolderFacts> found = new LinkedHashMap<>();

  FolderFactsReader(FolderSearch search, ScanOptions options, ModuleLocator stackSources) {
    this.search = search;
    this.options = options;
    // With no version, a folder has the same role whichever cores a bundle holds.
    this.core = new Core(options.tool(), null);
    this.terragrunt =
        new TerragruntReader(
            search.base(),
            options.environment(),
            new TerragruntStackFetcher(core, options.external(), stackSources));
  }

  /** Of each folder that has code, or may have, and of each unit that a stack generates. */
  List<FolderFacts> read() {
    search.candidates().forEach(this::read);
    for (Path template : terragrunt.templates()) {
      Path real = Disk.real(template);
      found.values().stream()
          .filter(folder -> folder.origin().equals(real))
          .forEach(folder -> folder.facts().put(Fact.TEMPLATE, ""));
    }
    return List.copyOf(found.values());
  }

  private void read(CodeFolder folder) {
    Path directory = folder.path();
    if (folder.fault() != null) {
      addUnreadable(directory, folder, folder.fault());
    } else if (folder.sameAs() != null) {
      add(new DiscoveredRootModule.Plain(directory, false), folder)
          .facts()
          .put(Fact.LINK_TO, options.environment().display(folder.sameAs()));
    }
    if (TerragruntReader.hasStackFile(folder.files())) {
      expand(folder);
    }
    if (TerragruntReader.hasUnitFile(folder.files())) {
      readCode(folder, addUnit(terragrunt.unit(directory), folder));
    } else if (ModuleFileSelector.isStack(folder.files())) {
      FolderFacts stack = add(new DiscoveredRootModule.Stack(directory), folder);
      stack.note(Fact.STACK_FILES, true);
      IgnoredFailures.ifReadable(
          () ->
              stack
                  .sources()
                  .addAll(
                      calleesOf(
                          directory, ModuleReader.ofStack(core, directory, ".").readValidParts())));
      readCode(folder, stack);
    } else if (folder.hasCode()) {
      readCode(folder, add(new DiscoveredRootModule.Plain(directory, false), folder));
    }
  }

  private FolderFacts add(DiscoveredRootModule root, CodeFolder folder) {
    return found.computeIfAbsent(
        root.directory(), unused -> new FolderFacts(root, folder.path(), folder.isBehindLink()));
  }

  private void addUnreadable(Path directory, CodeFolder folder, Failure fault) {
    add(new DiscoveredRootModule.Unreadable(directory, fault), folder)
        .facts()
        .put(Fact.UNREADABLE_BECAUSE, fault.summary());
  }

  private void expand(CodeFolder stack) {
    Path generated = stack.path().resolve(".terragrunt-stack");
    if (options.exclusions().covers(stack.path())) {
      // Expanding it could fetch something.
      addUnreadable(generated, stack, new Failure("It is excluded."));
      return;
    }
    try {
      terragrunt.unitsOfStack(stack.path()).forEach(unit -> addUnit(unit, stack));
    } catch (Failure failure) {
      addUnreadable(generated, stack, failure);
    }
  }

  private FolderFacts addUnit(TerragruntUnit unit, CodeFolder folder) {
    FolderFacts facts = add(new DiscoveredRootModule.OfUnit(unit), folder);
    facts.note(Fact.UNIT_FILE, true);
    TerragruntUnit.UsedFiles used = unit.usedFiles();
    used.read().forEach(file -> facts.reads().add(Disk.real(file)));
    for (Path file : used.included()) {
      if (Disk.name(file).startsWith("terragrunt.hcl")) {
        facts.includes().add(Disk.real(Disk.parent(file)));
      }
    }
    UnitSource source =
        IgnoredFailures.ifReadable(unit::source).flatMap(named -> named).orElse(null);
    facts.note(Fact.UNIT_SOURCE, source != null);
    if (source instanceof UnitSource.Directory code && !code.path().equals(unit.directory())) {
      facts.sources().add(Disk.real(code.path()));
    }
    return facts;
  }

  private void readCode(CodeFolder folder, FolderFacts facts) {
    Path directory = folder.path();
    if (!new ModuleFileSelector(core).isModule(folder.files())) {
      return;
    }
    facts.note(Fact.CODE, true);
    new ModuleFileSelector(core)
        .configuration(folder.files())
        .forEach(name -> facts.codeFiles().add(facts.real().resolve(name)));
    facts.note(Fact.LOCK_FILE, folder.hasLockFile());
    facts.note(Fact.NAMED_BY_USER, search.named().contains(directory));
    Stream.of(Disk.relative(search.base(), directory).split("/", -1))
        .filter(SIDE_FOLDERS::contains)
        .findFirst()
        .ifPresent(side -> facts.facts().put(Fact.UNDER, side));

    IgnoredFailures.ifReadable(
        () -> {
          ModuleRequirements config =
              ModuleReader.ofRoot(
                      core, ModuleFileSelector.in(directory, ".", options.testDirectories()))
                  .readValidParts();
          facts.note(Fact.BACKEND, config.backend().isDeclared());
          facts.note(Fact.NEEDS, !config.providers().isEmpty() || !config.calls().isEmpty());
          facts.calls().addAll(calleesOf(directory, config));
          facts.note(
              Fact.ONLY_FEEDS,
              !config.hasResources()
                  && config.calls().isEmpty()
                  && GenerateInputFolders.isNamedBeside(
                      directory, new ModuleFileSelector(core).configuration(folder.files())));
          return config;
        });
  }

  private Set<Path> calleesOf(Path folder, ModuleRequirements config) {
    Path directory = Disk.real(folder);
    ModuleEvaluationScope scope =
        new ModuleEvaluationScope(
            config,
            ".",
            new RootModuleVariables(
                config, ModuleFileSelector.in(folder, ".", List.of()), options.environment()));
    Set<Path> callees = new HashSet<>();
    for (ModuleCall call :
        IgnoredFailures.eachReadable(config.calls(), block -> block.resolve(core, scope))) {
      if (call.source() instanceof ModuleSource.Local local) {
        Path callee = Disk.real(directory.resolve(local.path()).normalize());
        // An example that a test runs is still an example, and may call this very module.
        boolean counts =
            !call.name().startsWith("test.")
                || options.testDirectories().stream()
                    .anyMatch(tests -> callee.startsWith(directory.resolve(tests)));
        if (counts && !callee.equals(directory)) {
          callees.add(callee);
        }
      }
    }
    return callees;
  }
}
