package dev.tfbundle.site.relock;

import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.support.zip.ZipExtractor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Copies a bundle's modules into a root module's {@code .terraform/modules}, or into TF_DATA_DIR.
 */
final class ModuleInstaller {
  private ModuleInstaller() {}

  /** The index is written last, so {@code init} never takes a half-copied module for installed. */
  static void install(
      BundledModuleZips bundle,
      RootModule root,
      TfDataDirectory data,
      List<OfflineModuleLocator.BundledCall> modules)
      throws IOException {
    Path directory = Files.createDirectories(data.modulesIn(root.directory()));
    FileNameRules.requireStorable(
        directory, modules.stream().map(OfflineModuleLocator.BundledCall::key).toList());
    try (TemporaryDirectory temporaryDir = TemporaryDirectory.in(directory)) {
      Map<Path, Path> staged = new LinkedHashMap<>();
      for (OfflineModuleLocator.BundledCall module : modules) {
        Path zip = bundle.zipOf(module.module());
        staged.put(
            directory.resolve(ZipEntryNames.requireNormal(module.key())),
            extract(module.module(), zip, temporaryDir.newPath()));
      }
      for (Map.Entry<Path, Path> move : staged.entrySet()) {
        if (Files.exists(move.getKey(), LinkOption.NOFOLLOW_LINKS)) {
          Disk.move(move.getKey(), temporaryDir.newPath());
        }
        Disk.move(move.getValue(), move.getKey());
      }
    }
    Disk.replace(
        directory.resolve(TerraformModulesJson.NAME),
        TerraformModulesJson.render(root.modules().stream().map(data::asInstalled).toList()));
  }

  private static Path extract(ModulePackage module, Path zip, Path staging) throws IOException {
    try (FileBytes bytes = new FileBytes(zip)) {
      ZipExtractor.extract(
          bytes, ZipDirectoryReader.read(bytes, Limits.PACKAGE_ENTRIES), staging, name -> false);
      return staging;
    } catch (Failure failure) {
      throw failure.about(module);
    }
  }
}
