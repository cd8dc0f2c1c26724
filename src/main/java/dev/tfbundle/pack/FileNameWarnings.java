package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Warns at build time of file names that a target platform cannot hold. */
record FileNameWarnings(Reporter reporter) {
  void check(Manifest manifest, List<DownloadedModule> modules) {
    Set<Platform> platforms = manifest.platforms();
    for (DownloadedModule module : modules) {
      check(
          platforms,
          "the module " + module.record(),
          module.zip().zip().files().stream().map(file -> file.member().name()).toList());
    }
    // Each copy's own files were checked above.
    List<String> paths = new ArrayList<>();
    manifest.packages().forEach(record -> paths.addAll(record.placement().paths().keySet()));
    for (RootModuleRecord root : manifest.configurations()) {
      paths.add(root.pathOf(LockFile.NAME));
      root.downloadedModules()
          .forEach(call -> paths.add(root.pathOf(ResolvedModuleCall.packageDirectory(call.key()))));
    }
    check(platforms, "the bundle", paths);
  }

  private void check(Set<Platform> platforms, String subject, List<String> paths) {
    for (String os : platforms.stream().map(Platform::os).distinct().toList()) {
      String kind = (os.equals("darwin") ? "macOS" : "Windows") + " cannot hold every file of ";
      FileNameRules.of(os)
          .flatMap(rules -> rules.conflicts(paths))
          .ifPresent(
              conflicts ->
                  reporter.warn(
                      kind + "a module",
                      subject,
                      kind
                          + subject
                          + ": "
                          + conflicts
                          + ". Installing it there will fail, or lose a file."));
    }
  }
}
