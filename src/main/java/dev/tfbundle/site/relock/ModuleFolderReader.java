package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.rootmodule.ModuleTreeReader;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads a bundled module package with no caller at hand, to learn what any caller may need. */
record ModuleFolderReader(OfflineBundle bundle, Environment environment) {
  private static final String KEY = "kept";
  private static final Pattern NOT_FOR_CALLERS =
      Pattern.compile("(?s)(.*/)?(\\.[^/]*|tests?|fixtures|examples?)(/.*)?");

  /**
   * Gives {@code use} each directory of the package that a caller could name. Fails if one that is
   * known to be called, or the top, cannot be read.
   */
  void read(
      ModulePackage module,
      Supplier<OfflineModuleLocator> locators,
      BiConsumer<RootModule, OfflineModuleLocator> use)
      throws IOException {
    Map<String, List<ResolvedModuleCall>> called = calledParts(module);
    Set<String> parts = new TreeSet<>(called.keySet());
    parts.addAll(directoriesWithCode(module));
    for (String part : parts) {
      OfflineModuleLocator located = locators.get();
      try {
        use.accept(tree(module, part, located), located);
      } catch (Failure failure) {
        // A source may be computed from a caller's arguments, which the manifest has recorded.
        if (called.containsKey(part)) {
          use.accept(recorded(called.get(part), located), located);
        } else if (part.equals(module.subdirectory()) || failure.involves(FatalFailure.class)) {
          throw failure.about("The module " + module);
        }
      }
    }
  }

  private Set<String> directoriesWithCode(ModulePackage module) throws IOException {
    try (FileBytes zip = new FileBytes(bundle.packages.zipOf(module))) {
      return ZipDirectoryReader.readPackage(zip).stream()
          .map(ZipEntryInfo::name)
          .filter(name -> name.matches("(?s).*\\.(tf|tofu)(\\.json)?"))
          .map(name -> name.substring(0, Math.max(0, name.lastIndexOf('/'))))
          .filter(
              directory ->
                  directory.equals(module.subdirectory())
                      || !NOT_FOR_CALLERS.matcher(directory).matches())
          .collect(Collectors.toSet());
    }
  }

  /** The directories that bundled root modules call, each with the calls below it. */
  private Map<String, List<ResolvedModuleCall>> calledParts(ModulePackage module) {
    Map<String, List<ResolvedModuleCall>> parts = new HashMap<>();
    for (RootModuleRecord configuration : bundle.manifest().configurations()) {
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        if (module.hash().equals(call.hash())) {
          List<ResolvedModuleCall> below =
              parts.computeIfAbsent(call.subdirectory(), unused -> new ArrayList<>());
          configuration.modules().stream()
              .filter(each -> (each.key() + ".").startsWith(call.key() + "."))
              .forEach(below::add);
        }
      }
    }
    return parts;
  }

  private RootModule tree(ModulePackage module, String part, OfflineModuleLocator located) {
    return readCall(
        module.address(),
        (key, call) ->
            key.equals(KEY)
                ? located.useBundled(key, call, module, part)
                : located.locate(key, call));
  }

  private RootModule recorded(List<ResolvedModuleCall> records, OfflineModuleLocator located) {
    records.forEach(located::useRecorded);
    return readCall(records.get(0).source(), (key, call) -> new ModuleLocator.Recorded(records));
  }

  private RootModule readCall(String address, ModuleLocator locator) {
    Core core = bundle.manifest().core();
    ModuleCall call =
        new ModuleCall(
            KEY,
            new SourcePosition(new SourceFile(Manifest.NAME, "", true), 0),
            ModuleSourceParser.parse(address, core.tool()),
            address,
            new LooseConstraints("", true));
    return ModuleTreeReader.readCall(
        call,
        environment.workingDirectory(),
        core,
        locator,
        bundle.options(Exclusions.NONE, ScanSettings.NONE, environment));
  }
}
