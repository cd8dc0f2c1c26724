package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;
import org.jspecify.annotations.Nullable;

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

  /** {@code versions} is null where the call states none. */
  public static ModuleCall of(
      String name, Position at, String text, @Nullable LooseConstraints versions, Core core) {
    ModuleSources.refuseSecrets(text);
    ModuleSource source =
        versions != null
            ? ModuleSources.parseVersioned(text, core.tool())
            : ModuleSources.parse(text, core.tool());
    // Terraform began to normalise recorded sources in 1.1.
    String recorded = core.isAtLeast(1, 1, 0) ? source.toString() : text;
    return new ModuleCall(
        name, at, source, recorded, versions != null ? versions : new LooseConstraints("", true));
  }

  /** Refuses what only the user's own code may ask for. */
  ModuleCall requireSafeToDownload() {
    if (source instanceof ModuleSource.Remote remote && remote.isLocalFile()) {
      throw new Failure("A downloaded module may not copy files of this machine into the bundle.");
    }
    if (source instanceof ModuleSource.Remote remote && remote.needsRemoteHelper()) {
      throw new Failure(
          "A downloaded module may not have git run a remote helper, as "
              + Words.quote(remote.url())
              + " would. Copy that module into your own code, or ask its author for an HTTPS or SSH"
              + " source.");
    }
    return this;
  }
}
