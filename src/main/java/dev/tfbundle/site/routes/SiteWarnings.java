package dev.tfbundle.site.routes;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Tool;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Words what a site cannot serve as its origin did. */
record SiteWarnings(BundleSet library, CliConfigHostBlocks hosts) {
  private static final int NAMES_SHOWN = 3;

  List<String> list() {
    List<String> warnings = new ArrayList<>();
    add(
        warnings,
        held -> !held.isFlat() && held.facts().trust().isSigned() && !held.isOriginal(),
        "The server's temporary key signs %s, since this directory lacks the publishers' zips."
            + " Installing the bundle zips again with \"bundle install\" restores the publishers'"
            + " signatures.");
    add(
        warnings,
        held -> !held.isFlat() && !held.facts().trust().isSigned(),
        "The server's temporary key signs %s, which came with no publisher's signature.");
    add(
        warnings,
        BundledPackage::isFlat,
        "No registry can serve %s: Terraform 0.12 and older keep their providers beside core.");
    Set<Hostname> known =
        new HashSet<>(
            List.of(Tool.TERRAFORM.defaultHost(), Tool.OPENTOFU.defaultHost(), Hostname.GENERIC));
    library
        .manifests()
        .values()
        .forEach(manifest -> known.addAll(manifest.serving().services().keySet()));
    List<Hostname> unknown =
        hosts.services().keySet().stream().filter(host -> !known.contains(host)).toList();
    if (!unknown.isEmpty()) {
      warnings.add(
          "No bundle says what else "
              + MessageText.list(unknown)
              + " offers. A \"cloud\" block or a remote backend there is sent to /api/v2/, where"
              + " Terraform Enterprise answers.");
    }
    Set<Hostname> generic = CliConfigHostBlocks.genericHosts(library);
    if (generic.size() > 1) {
      warnings.add(
          Hostname.GENERIC
              + " stands for several hosts, "
              + MessageText.list(generic)
              + ", so the server's CLI config leaves it out. Start each such root module with"
              + " \"bundle run\".");
    }
    long lacking = library.manifests().values().stream().mapToLong(this::lackedBy).sum();
    if (lacking > 0) {
      warnings.add(
          "A delta relies on "
              + MessageText.count(lacking, "package")
              + " that no bundle here holds. Name the earlier bundle too.");
    }
    return warnings;
  }

  private long lackedBy(Manifest delta) {
    Set<PackageId> packages =
        library.packages().stream().map(BundledPackage::id).collect(Collectors.toSet());
    Set<ModulePackage> modules = new TreeSet<>(ModulePackage.ORDER);
    modules.addAll(library.modules());
    return delta.requires().stream().filter(facts -> !packages.contains(facts.id())).count()
        + delta.modules().required().stream().filter(module -> !modules.contains(module)).count();
  }

  private void add(List<String> warnings, Predicate<BundledPackage> affected, String sentence) {
    List<CoreOrProvider> products =
        library.packages().stream()
            .filter(affected)
            .map(held -> held.id().product())
            .distinct()
            .toList();
    if (!products.isEmpty()) {
      warnings.add(sentence.replace("%s", MessageText.abridge(products, NAMES_SHOWN)));
    }
  }
}
