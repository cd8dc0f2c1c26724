package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;

/** A {@code module} block. {@code recordedSource} is how the bundled core spells its source. */
public record ModuleCall(
    String name,
    Position at,
    ModuleSource source,
    String recordedSource,
    LooseConstraints versions) {
  /** Whether an installed or bundled module is one that {@code init} would accept for this call. */
  public boolean isMetBy(ModuleRecord module) {
    String version = module.version();
    return module.source().equals(recordedSource)
        && (version == null || LooseVersion.tryParse(version).filter(versions::allows).isPresent());
  }
}
