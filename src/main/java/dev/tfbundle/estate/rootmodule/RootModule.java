package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * A root module, with every module that it calls and every need of all of them. {@code lockFile}
 * may not exist, and {@code unknownCodeWarnings} says what could not be known. {@code genericHost}
 * is what {@code localterraform.com} stands for, if a call names it.
 */
public record RootModule(
    String name,
    Path directory,
    Path lockFile,
    List<ResolvedModuleCall> modules,
    SortedMap<ProviderAddress, List<ProviderNeed>> providers,
    List<RequiredVersion> coreDemands,
    List<String> unknownCodeWarnings,
    ExternalDependencies external,
    @Nullable Hostname genericHost) {

  /** A sentence for each demand that the core does not meet. */
  public List<String> versionWarningsFor(Core core) {
    return coreDemands.stream().flatMap(demand -> demand.versionWarningFor(core).stream()).toList();
  }

  public void warnOfUnknownCode(Reporter reporter) {
    unknownCodeWarnings.forEach(
        doubt -> reporter.warn("Some of the code cannot be known", name, name + ": " + doubt));
  }
}
