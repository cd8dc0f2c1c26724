package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Follows a root module's calls to the end, and pools what each module needs. */
public final class ModuleTree {
  // A few modules that each call the next twice would otherwise take for ever.
  private static final int MOST_CALLS = 100_000;

  /** A module's directory, as it is read now and as {@code modules.json} will name it. */
  private record Place(
      String key,
      Path directory,
      String recorded,
      String shownAs,
      Optional<String> packageDirectory,
      int depth) {}

  private record Child(Place place, ModuleConfig config) {}

  private final Path root;
  private final Core core;
  private final ModuleLocator locator;
  private final Map<Path, ModuleConfig> configs = new HashMap<>();
  private final List<ModuleRecord> modules = new ArrayList<>();
  private final SortedMap<ProviderAddress, List<Need>> providers = new TreeMap<>();
  private final Set<Item> coreVersions = new LinkedHashSet<>();
  private final Problems problems = new Problems();

  private ModuleTree(Path root, Core core, ModuleLocator locator) {
    this.root = root;
    this.core = core;
    this.locator = locator;
  }

  public static RootModule read(
      String name, Path directory, Core core, ModuleLocator locator, Environment environment) {
    ModuleTree tree = new ModuleTree(Disk.real(directory), core, locator);
    String shownAs = environment.display(directory);
    tree.descend(
        new Place("", tree.root, ".", shownAs, Optional.empty(), 0),
        ModuleReader.read(core, directory, shownAs, true));
    tree.problems.throwIfAny();
    tree.modules.sort(Comparator.comparing(ModuleRecord::key));
    return new RootModule(
        name, directory, tree.modules, tree.providers, List.copyOf(tree.coreVersions));
  }

  private void descend(Place place, ModuleConfig config) {
    config.providers().forEach(this::need);
    coreVersions.addAll(config.coreVersions());
    for (ModuleCall call : config.calls()) {
      if (place.depth >= Limits.MODULE_DEPTH || modules.size() >= MOST_CALLS) {
        throw call.at()
            .error(
                "Module calls go more than the limit of "
                    + Limits.MODULE_DEPTH
                    + " deep, or number over 100,000. Does a module call itself?");
      }
      Optional<Child> child = problems.resultOf(() -> enter(place, call)).orElse(Optional.empty());
      if (child.isPresent()) {
        descend(child.get().place, child.get().config);
      }
    }
  }

  private void need(ProviderAddress address, List<Need> needs) {
    providers.computeIfAbsent(address, unused -> new ArrayList<>()).addAll(needs);
  }

  /** Nothing for a module whose needs are already recorded, and so need not be read. */
  private Optional<Child> enter(Place parent, ModuleCall call) {
    String key = parent.key.isEmpty() ? call.name() : parent.key + "." + call.name();
    ModuleLocator.Found found = call.at().locate(() -> find(parent, key, call));
    if (!(found instanceof ModuleLocator.OnDisk onDisk)) {
      for (ModuleRecord record : ((ModuleLocator.Recorded) found).records()) {
        modules.add(record.key().equals(key) ? call.respell(record) : record);
        record
            .providers()
            .forEach(
                (address, constraints) -> need(address, List.of(new Need(call.at(), constraints))));
      }
      return Optional.empty();
    }
    ModuleRecord record = onDisk.record();
    boolean isLocal = call.source() instanceof ModuleSource.Local;
    Optional<String> packageDirectory =
        isLocal ? parent.packageDirectory : Optional.of(ModuleRecord.packageDirectory(key));
    Place place =
        new Place(
            key,
            onDisk.directory(),
            record.directory(),
            packageDirectory.isPresent() ? record.directory() : shown(parent, call),
            packageDirectory,
            parent.depth + 1);
    ModuleConfig config =
        configs.computeIfAbsent(
            place.directory, directory -> ModuleReader.read(core, directory, place.shownAs, false));
    SortedMap<ProviderAddress, Constraints> own = new TreeMap<>();
    config.providers().forEach((address, needs) -> own.put(address, Need.pool(needs)));
    modules.add(
        new ModuleRecord(
            key,
            record.source(),
            record.version(),
            record.directory(),
            record.commit(),
            record.hash(),
            own));
    return Optional.of(new Child(place, config));
  }

  private static String shown(Place parent, ModuleCall call) {
    return (parent.shownAs.startsWith("/") ? "/" : "")
        + RelativePaths.clean(parent.shownAs + "/" + call.source());
  }

  private ModuleLocator.Found find(Place parent, String key, ModuleCall call) {
    if (call.source() instanceof ModuleSource.Local local) {
      return local(parent, key, call, local);
    }
    if (parent.packageDirectory.isPresent()
        && call.source() instanceof ModuleSource.Remote remote
        && remote.isLocalFile()) {
      throw new Failure("A downloaded module may not copy files of this machine into the bundle.");
    }
    if (parent.packageDirectory.isPresent()
        && call.source() instanceof ModuleSource.Remote remote
        && remote.needsRemoteHelper()) {
      throw new Failure(
          "A downloaded module may not have git run a remote helper, as "
              + Words.quote(remote.url())
              + " would. Copy that module into your own code, or ask its author for an HTTPS or SSH"
              + " source.");
    }
    return locator.locate(key, call);
  }

  private ModuleLocator.Found local(
      Place parent, String key, ModuleCall call, ModuleSource.Local source) {
    String recorded = RelativePaths.clean(parent.recorded + "/" + source.path());
    if (parent
        .packageDirectory
        .filter(inside -> !(recorded + "/").startsWith(inside + "/"))
        .isPresent()) {
      throw new Failure(
          "The path "
              + Words.quote(source.path())
              + " leaves the package that this module was downloaded in.");
    }
    Path directory = parent.directory.resolve(source.path()).normalize();
    if (!Files.isDirectory(directory)) {
      throw new Failure("The module directory " + Words.quote(source.path()) + " does not exist.");
    }
    // Terraform follows a link here, and the module's own calls then start from where it leads.
    Path real = parent.packageDirectory.isEmpty() ? Disk.real(directory) : directory;
    String place =
        real.equals(directory) ? recorded : RelativePaths.clean(Disk.relative(root, real));
    return new ModuleLocator.OnDisk(
        real,
        new ModuleRecord(key, call.recordedSource(), null, place, null, null, new TreeMap<>()));
  }
}
