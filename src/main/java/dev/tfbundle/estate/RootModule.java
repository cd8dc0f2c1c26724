package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;

/** A root module, with every module that it calls and every need of all of them. */
public record RootModule(
    String name,
    Path directory,
    List<ModuleRecord> modules,
    SortedMap<ProviderAddress, List<Need>> providers,
    List<Item> coreVersions) {
  /** A sentence for each {@code required_version} that the core does not meet. */
  public List<String> objectionsTo(Core core) {
    Version version = core.version();
    return coreVersions.stream()
        .filter(
            item ->
                version != null
                    && !item.parse(text -> new LooseConstraints(text, true))
                        .allows(version.release()))
        .map(
            item ->
                item.at()
                    + " requires core "
                    + Words.quote(item.string())
                    + ", and the bundle has "
                    + core
                    + ".")
        .toList();
  }
}
