package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.estate.ModuleSources;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.terraform.model.Tool;

/** What a call and the package that it was given have in common. */
record ModuleKey(String address, String revision, String hash) {
  static ModuleKey of(ModulePackage module) {
    return new ModuleKey(module.address(), module.revision(), module.hash());
  }

  static ModuleKey of(ModuleRecord call, Tool tool) {
    return new ModuleKey(
        ModuleCatalog.addressOf(ModuleSources.parse(call.source(), tool)),
        call.revision(),
        requireNonNull(call.hash()));
  }
}
