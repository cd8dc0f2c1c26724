package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;

/** What a call and the package that it was given have in common. */
record ModuleCallKey(String address, String revision, String hash) {
  static ModuleCallKey of(ModulePackage module) {
    return new ModuleCallKey(module.address(), module.revision(), module.hash());
  }

  static ModuleCallKey of(ResolvedModuleCall call, Manifest manifest) {
    String called = ModuleSourceParser.parse(call.source(), manifest.tool()).packageAddress();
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
    return new ModuleCallKey(address, call.revision(), hash);
  }
}
