package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.ModuleSources;

/** What a call and the package that it was given have in common. */
record ModuleKey(String address, String revision, String hash) {
  static ModuleKey of(ModulePackage module) {
    return new ModuleKey(module.address(), module.revision(), module.hash());
  }

  static ModuleKey of(ResolvedModuleCall call, Manifest manifest) {
    String called = ModuleSources.parse(call.source(), manifest.tool()).packageAddress();
    String hash = requireNonNull(call.hash());
    String address =
        !called.startsWith(Hostname.GENERIC + "/")
            ? called
            : manifest.modules().all().stream()
                .filter(module -> module.hash().equals(hash))
                .map(ModulePackage::address)
                .filter(held -> Hostname.mayName(called, held))
                .findFirst()
                .orElse(called);
    return new ModuleKey(address, call.revision(), hash);
  }
}
