package dev.tfbundle.estate.rootmodule;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.estate.terragrunt.UnitSource;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SensitiveFileNames;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The code that Terragrunt would put in a unit's working directory: source, own files, generated
 * ones.
 */
final class TerragruntUnitCode {
  static final String STACK_KEY = TerraformModulesJson.TERRAGRUNT_PREFIX + "stack";
  private static final String SOURCE_KEY = TerraformModulesJson.TERRAGRUNT_PREFIX + "source";

  final SortedMap<String, Supplier<SourceFile>> files = new TreeMap<>();

  /** The packages that Terragrunt itself fetches. */
  final List<ResolvedModuleCall> packages = new ArrayList<>();

  /** Where the code may have more in it than could be read, and why. */
  final Map<SourcePosition, String> unknownCodeWarnings = new LinkedHashMap<>();

  private final TerragruntUnit unit;
  private final List<TerragruntUnit.Generated> generated;
  private Path directory;
  private @Nullable ResolvedModuleCall holder;
  private @Nullable ModuleCall external;
  private @Nullable LocalGitCommitSource commit;

  TerragruntUnitCode(TerragruntUnit unit, Core core, ModuleLocator locator, ScanOptions options) {
    Environment environment = options.environment();
    this.unit = unit;
    this.directory = unit.files();
    for (UnitSource.Remote stack : unit.generatedFrom()) {
      fetch(STACK_KEY + (packages.size() + 1), stack, core, locator);
    }
    UnitSource source = unit.source().orElse(null);
    if (source instanceof UnitSource.Remote remote) {
      if (call(remote, core).isExternal(options.external())) {
        external = call(remote, core);
      } else {
        directory = fetch(SOURCE_KEY, remote, core, locator);
      }
    } else if (source instanceof UnitSource.Commit own) {
      directory = checkOut(own, locator);
    } else if (source instanceof UnitSource.Directory local) {
      if (!Files.isDirectory(local.path())) {
        throw local
            .at()
            .error(
                "The source directory of "
                    + environment.display(unit.directory())
                    + " does not exist.");
      }
      directory = local.path();
    } else if (source instanceof UnitSource.Unknown unknown) {
      requireLockFile(unknown, environment);
    }
    files.putAll(ModuleFileSelector.in(directory, shownAs(environment), options.testDirectories()));
    files.putAll(
        ModuleFileSelector.in(
            unit.files(), environment.display(unit.directory()), options.testDirectories()));
    generated = unit.generated();
    generated.forEach(file -> add(file, pathOf(file), files));
  }

  static ModuleCall call(UnitSource.Remote source, Core core) {

    return source
        .at()
        .locate(() -> ModuleCall.of(SOURCE_KEY, source.at(), source.text(), source.version(), core))
        .usingDefaultRegistry(source.usesDefaultRegistry());
  }

  private Path fetch(String key, UnitSource.Remote source, Core core, ModuleLocator locator) {
    ModuleCall call = call(source, core);
    ModuleLocator.OnDisk found =
        source
            .at()
            .locate(
                () ->
                    locator.open(
                        key,
                        unit.isDownloaded()
                            ? call.requireSafeToDownload().requireNoLocalRepository(packages)
                            : call));
    packages.add(found.record());
    holder = found.record();
    return found.directory();
  }

  private Path checkOut(UnitSource.Commit source, ModuleLocator locator) {
    if (unit.isDownloaded()) {
      throw source.at().error(LocalGitCommitSource.RULE);
    }
    commit = source.commit();
    ModuleCall call =
        new ModuleCall(
            SOURCE_KEY,
            source.at(),
            new ModuleSource.Committed(commit),
            commit.shownAs(),
            new LooseConstraints("", true));
    return source.at().locate(() -> locator.open(SOURCE_KEY, call).directory());
  }

  private void requireLockFile(UnitSource.Unknown source, Environment environment) {
    String subject =
        "The source of the unit " + MessageText.quote(environment.display(unit.directory()));
    source.refuseUnsetVariable(subject);
    if (!Files.exists(lockFile())) {
      throw source
          .at()
          .error(
              subject
                  + " cannot be known: "
                  + source.cause()
                  + ". It has no "
                  + LockFile.NAME
                  + " to go by either. Run \"terragrunt init\" there, and keep that file.");
    }
    unknownCodeWarnings.put(
        source.at(),
        "the source cannot be known, so it and its modules are not bundled: " + source.cause());
  }

  /**
   * The files of a local child module, if Terragrunt adds any to those in its directory: from the
   * unit's own folder of that path, or from a generate block.
   *
   * @param path from the unit's working directory
   */
  Optional<SortedMap<String, Supplier<SourceFile>>> filesOfChild(
      String path, Path child, String shownAs) {
    if (path.startsWith(ResolvedModuleCall.INSTALL_DIRECTORY + "/")) {
      return Optional.empty();
    }
    List<TerragruntUnit.Generated> written =
        generated.stream()
            .filter(file -> RelativePaths.clean(pathOf(file) + "/..").equals(path))
            .toList();
    Path own = unit.files().resolve(path);
    boolean isCopied =
        !SensitiveFileNames.isHidden(path)
            && Files.isDirectory(own)
            && !Disk.real(own).equals(child);
    if (written.isEmpty() && !isCopied) {
      return Optional.empty();
    }
    SortedMap<String, Supplier<SourceFile>> all = ModuleFileSelector.in(child, shownAs, List.of());
    if (isCopied) {
      all.putAll(ModuleFileSelector.in(own, shownAs, List.of()));
    }
    written.forEach(file -> add(file, pathOf(file).replaceFirst("(?s).*/", ""), all));
    return Optional.of(all);
  }

  /** From the working directory, into which both the unit's folder and its source are copied. */
  private String pathOf(TerragruntUnit.Generated file) {
    for (Path folder : List.of(unit.directory(), directory)) {
      String prefix = folder.toString().replace('\\', '/') + "/";
      if (file.path().startsWith(prefix)) {
        return RelativePaths.clean(file.path().substring(prefix.length()));
      }
    }
    return RelativePaths.clean(file.path());
  }

  private void add(
      TerragruntUnit.Generated file, String name, Map<String, Supplier<SourceFile>> into) {
    if (!file.replaces() && into.containsKey(name)) {
      return;
    }
    SourceFile content = file.content();
    if (content != null) {
      into.put(name, () -> content);
    }
    if (!file.doubt().isEmpty()) {
      unknownCodeWarnings.put(
          file.at(),
          "the generated " + MessageText.quote(pathOf(file)) + " may need more: " + file.doubt());
    }
  }

  Optional<ModuleCall> externalSource() {
    return Optional.ofNullable(external);
  }

  /** Where its local calls start from. */
  Path directory() {
    return directory;
  }

  /** That directory's path in its package, if it was downloaded. */
  Optional<String> pathInPackage() {
    boolean downloaded = !directory.getFileSystem().equals(unit.directory().getFileSystem());
    return downloaded
        ? Optional.of(Disk.relative(requireNonNull(directory.getRoot()), directory))
        : Optional.empty();
  }

  String shownAs(Environment environment) {
    if (commit != null) {
      return commit.shownAs();
    }
    Optional<String> inside = pathInPackage();
    return inside.isPresent() && holder != null
        ? RelativePaths.clean(
            ResolvedModuleCall.packageDirectory(holder.key()) + "/" + inside.get())
        : environment.display(directory);
  }

  /** The unit's own is copied over any that comes with its source. */
  Path lockFile() {
    List<Path> candidates =
        Stream.of(unit.directory(), unit.files(), directory)
            .map(folder -> folder.resolve(LockFile.NAME))
            .toList();
    return candidates.stream().filter(Files::exists).findFirst().orElse(candidates.get(0));
  }
}
