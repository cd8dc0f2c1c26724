package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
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
 * may not exist, and {@code doubts} says what could not be known. {@code genericHost} is what
 * {@code localterraform.com} stands for, if a call names it.
 */
public record RootModule(
    String name,
    Path directory,
    Path lockFile,
    List<ModuleRecord> modules,
    SortedMap<ProviderAddress, List<Need>> providers,
    List<CoreDemand> coreDemands,
    List<String> doubts,
    ExternalNeeds external,
    @Nullable Hostname genericHost) {

  /** A sentence for each demand that the core does not meet. */
  public List<String> objectionsTo(Core core) {
    return coreDemands.stream().flatMap(demand -> demand.objectionTo(core).stream()).toList();
  }

  public void warnOfDoubts(Reporter reporter) {
    doubts.forEach(
        doubt -> reporter.warn("Some of the code cannot be known", name, name + ": " + doubt));
  }
}
