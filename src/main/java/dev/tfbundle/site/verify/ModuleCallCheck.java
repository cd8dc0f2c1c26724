package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Checks each root module's calls against the manifest's module packages. */
final class ModuleCallCheck {
  private final Manifest manifest;
  private final Map<String, List<ModulePackage>> byHash;
  private final Map<String, String> addresses = new HashMap<>();

  ModuleCallCheck(Manifest manifest) {
    this.manifest = manifest;
    this.byHash =
        manifest.modules().known().stream().collect(Collectors.groupingBy(ModulePackage::hash));
  }

  /** Each call must have its package. This reads no file. */
  void checkPackages(Problems problems) {
    for (RootModuleRecord configuration : manifest.configurations()) {
      problems.forEach(configuration.downloadedModules(), call -> packagesOf(configuration, call));
    }
  }

  /** Each copy must have the modes of its package, for the packages that passed their own check. */
  void checkCopyModes(
      ChecksumVerifiedFiles checked,
      FilePermissionCheck modes,
      Map<ModulePackage, ModuleCheck.Result> modules,
      Problems problems) {
    for (RootModuleRecord configuration : manifest.configurations()) {
      if (configuration.hasCopies()) {
        problems.forEach(
            configuration.downloadedModules(),
            call -> {
              List<ModulePackage> packages = packagesOf(configuration, call);
              if (modules.keySet().containsAll(packages)) {
                String copy = configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key()));
                requireModes(copy, checked, modes, packages.stream().map(modules::get).toList());
              }
            });
      }
    }
  }

  private List<ModulePackage> packagesOf(RootModuleRecord configuration, ResolvedModuleCall call) {
    String address =
        addresses.computeIfAbsent(
            call.source(),
            source -> ModuleSourceParser.parse(source, manifest.tool()).packageAddress());
    List<ModulePackage> packages =
        byHash.getOrDefault(call.hash(), List.of()).stream()
            .filter(
                module ->
                    Hostname.mayName(address, module.address())
                        && module.revision().equals(call.revision()))
            .toList();
    if (packages.isEmpty()) {
      throw new Failure(
          "The root module "
              + configuration.name()
              + " calls "
              + MessageText.quote(call.source())
              + ", and the manifest lists no such module package.");
    }
    return packages;
  }

  /** A hash leaves modes out, so packages with one hash may differ in them. Any of them will do. */
  private static void requireModes(
      String copy,
      ChecksumVerifiedFiles checked,
      FilePermissionCheck modes,
      List<ModuleCheck.Result> packages)
      throws IOException {
    Set<String> names = new TreeSet<>(checked.listedUnder(copy).keySet());
    names.removeIf(name -> !checked.files().paths().contains(copy + "/" + name));
    Optional<String> fault = Optional.empty();
    for (ModuleCheck.Result module : packages) {
      fault = modes.fault(copy, names, module.executables());
      if (fault.isEmpty()) {
        return;
      }
    }
    throw new Failure(fault.orElseThrow());
  }
}
