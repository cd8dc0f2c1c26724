package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.RelativePaths;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;

/** Where {@code init} keeps its files: {@code TF_DATA_DIR}, from the root module's folder. */
public record TfDataDirectory(String path) {
  public static TfDataDirectory of(Environment environment) {
    return new TfDataDirectory(environment.get("TF_DATA_DIR").orElse(".terraform"));
  }

  public Path in(Path rootModule) {
    return rootModule.resolve(path);
  }

  public Path modulesIn(Path rootModule) {
    return in(rootModule).resolve("modules");
  }

  /** As {@code modules.json} spells the directory of the installed modules. */
  public String modules() {
    String spelled = path.replace(File.separatorChar, '/');
    return (spelled.startsWith("/") ? "/" : "") + RelativePaths.clean(spelled + "/modules");
  }

  /** What is installed in a root module, by key, with directories as a manifest spells them. */
  public Map<String, ResolvedModuleCall> installedIn(Path rootModule) {
    Map<String, ResolvedModuleCall> installed =
        TerraformModulesJson.read(modulesIn(rootModule).resolve(TerraformModulesJson.NAME));
    installed.replaceAll(
        (key, module) -> moved(module, modules(), ResolvedModuleCall.INSTALL_DIRECTORY));
    return installed;
  }

  /** The record with the directory that {@code init} will look in. */
  public ResolvedModuleCall asInstalled(ResolvedModuleCall module) {
    return moved(module, ResolvedModuleCall.INSTALL_DIRECTORY, modules());
  }

  private static ResolvedModuleCall moved(ResolvedModuleCall module, String from, String to) {
    String directory = module.directory();
    return directory.startsWith(from + "/")
        ? module.withDirectory(to + directory.substring(from.length()))
        : module;
  }
}
