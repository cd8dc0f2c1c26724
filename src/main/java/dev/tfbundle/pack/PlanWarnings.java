package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.RegistryMetadata;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;

/** Warns of what a planned bundle holds that its clients will have trouble getting. */
record PlanWarnings(Reporter reporter) {
  void ofPartlyExternalHosts(RegistryMetadata served, ExternalPrefixes external) {
    for (Hostname host : served.services().keySet()) {
      if (!external.pathsOn(host).isEmpty()) {
        reporter.warn(
            "Only a part of "
                + host
                + " is external, so clients will reach that part by a redirect. They send no token"
                + " after one. If the registry needs a token, use -external="
                + host
                + ".");
      }
    }
  }

  void ofOciSources(List<Core> cores, List<DownloadedModule> modules) {
    Core unable = firstThatCannotReadOci(cores).orElse(null);
    if (unable == null) {
      return;
    }
    String kind = unable + " cannot read oci:// sources";
    for (String address :
        new TreeSet<>(modules.stream().map(module -> module.record().address()).toList())) {
      if (address.startsWith("oci://")) {
        reporter.warn(
            kind,
            address,
            kind
                + ", such as "
                + address
                + "; that takes OpenTofu 1.10 or later. Its init works only with the bundle's copy"
                + " in place, and without -upgrade.");
      }
    }
  }

  static Optional<Core> firstThatCannotReadOci(List<Core> cores) {
    return cores.stream()
        .filter(core -> core.tool() == Tool.TERRAFORM || !core.isAtLeast(1, 10, 0))
        .findFirst();
  }
}
