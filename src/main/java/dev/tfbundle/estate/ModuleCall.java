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
  /**
   * Whether an installed or bundled module is the one that this call asks for. An installed one
   * must be spelled as {@code init} expects. A bundled one, known by its hash, may have the former
   * spelling.
   */
  public boolean isMetBy(ModuleRecord module) {
    String version = module.version();
    return (module.source().equals(recordedSource)
            || (module.hash() != null && module.source().equals(source.formerSpelling())))
        && (version == null || LooseVersion.tryParse(version).filter(versions::allows).isPresent());
  }

  /** The record of a module that meets this call, with the source that {@code init} expects. */
  public ModuleRecord respell(ModuleRecord module) {
    return new ModuleRecord(
        module.key(),
        recordedSource,
        module.version(),
        module.directory(),
        module.commit(),
        module.hash(),
        module.providers());
  }
}
