package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntReader;
import dev.tfbundle.estate.terragrunt.UnitSource;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Path;

/** Opens the packages that a Terragrunt stack takes its units from. */
public record TerragruntStackFetcher(Core core, ExternalPrefixes external, ModuleLocator locator)
    implements TerragruntReader.Packages {
  @Override
  public Path open(UnitSource.Remote source) {
    ModuleCall call = TerragruntUnitCode.call(source, core);
    if (call.isExternal(external)) {
      throw source
          .at()
          .error(
              "This source is external, and a stack's units cannot be known without it. Bundle the"
                  + " output of \"terragrunt stack generate\", or exclude the stack.");
    }
    // The stack may itself be downloaded.
    return source
        .at()
        .locate(
            () ->
                locator
                    .open(TerragruntUnitCode.STACK_KEY, call.requireSafeToDownload())
                    .directory());
  }
}
