package dev.tfbundle.cli.output;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** What {@code package} prints of a bundle: a line to each provider, and counts of the rest. */
public record PackageSummaryView(Manifest manifest, Console console) {
  /** The width for lists of any length, where no terminal sets one. */
  static final int PAGE_WIDTH = 120;

  private static final int ROOM_FOR_HOSTS = 100;
  private static final int OMISSIONS_SHOWN = 5;
  private static final int LONGEST_REASON = 200;
  private static final int SIGNERS_SHOWN = 3;
  private static final int EXTERNAL_SHOWN = 10;

  public void print() {
    printPackages();
    console.print("Platforms: " + MessageText.list(manifest.platforms()));
    printCounts();
    printExternal();
    printSigners();
    printOmissions();
  }

  private void printPackages() {
    PackagesByVersion index =
        new PackagesByVersion(
            manifest.packages().stream().map(ManifestPackage::facts).distinct().toList());
    RootsByProviderVersion users = new RootsByProviderVersion(manifest.configurations());
    // An estate needs the room for its many versions.
    boolean isEstate = !manifest.configurations().isEmpty();
    Table table =
        isEstate
            ? new Table("PACKAGE", "VERSIONS (ROOT MODULES)", "SIZE", "TRUST")
            : new Table("PACKAGE", "VERSIONS", "SIZE", "TRUST", "SIGNER");
    for (CoreOrProvider product : index.products()) {
      List<String> versions = new ArrayList<>();
      List<PackageMetadata> all = new ArrayList<>();
      for (Version version : index.versionsOf(product)) {
        int count = users.count(product, version);
        versions.add(version + (count == 0 ? "" : " (" + count + ")"));
        all.addAll(index.packagesOf(product, version));
      }
      List<String> cells =
          new ArrayList<>(
              List.of(
                  name(product),
                  MessageText.list(versions),
                  MessageText.size(all.stream().mapToLong(PackageMetadata::size).sum()),
                  MessageText.list(all.stream().map(PackageMetadata::trust).distinct().toList())));
      if (!isEstate) {
        cells.add(
            MessageText.list(
                all.stream()
                    .map(facts -> BundleContentsView.shortId(facts.signer()))
                    .distinct()
                    .toList()));
      }
      table.row(cells.toArray());
    }
    if (!table.isEmpty()) {
      table.print(console, PAGE_WIDTH);
      console.print("");
    }
  }

  /** A narrow terminal does without the registry that goes without saying. */
  private String name(CoreOrProvider product) {
    return console.widthOr(PAGE_WIDTH) < ROOM_FOR_HOSTS
            && product instanceof ProviderAddress address
            && address.host().equals(manifest.tool().defaultHost())
        ? address.namespace() + "/" + address.type()
        : product.toString();
  }

  private void printCounts() {
    List<ResolvedModuleCall> calls =
        manifest.configurations().stream()
            .flatMap(root -> root.downloadedModules().stream())
            .toList();
    if (!manifest.configurations().isEmpty()) {
      console.print("Root modules: " + manifest.configurations().size());
    }
    int modules = manifest.modules().all().size();
    if (modules > 0) {
      console.print(
          "Downloaded modules: "
              + modules
              + (calls.isEmpty() ? "" : ", for " + MessageText.count(calls.size(), "call")));
    }
    if (!manifest.modules().required().isEmpty()) {
      console.print(
          "Already in the -since bundle: "
              + MessageText.count(manifest.modules().required().size(), "module"));
    }
    if (!manifest.requires().isEmpty()) {
      console.print(
          "Already in the -since bundle: "
              + MessageText.count(manifest.requires().size(), "package"));
    }
  }

  private void printExternal() {
    SortedSet<String> names = new TreeSet<>();
    manifest.configurations().forEach(root -> names.addAll(root.external()));
    if (!names.isEmpty()) {
      console.print("External, so not bundled:");
      names.stream().limit(EXTERNAL_SHOWN).forEach(name -> console.print("  " + name));
    }
    if (names.size() > EXTERNAL_SHOWN) {
      console.print(
          "  and " + (names.size() - EXTERNAL_SHOWN) + " more, which \"bundle inspect\" lists");
    }
  }

  private void printSigners() {
    Set<Signer> signers = new LinkedHashSet<>();
    for (ManifestPackage record : manifest.packages()) {
      Optional.ofNullable(record.facts().signer()).ifPresent(signers::add);
    }
    if (signers.size() > SIGNERS_SHOWN && !manifest.configurations().isEmpty()) {
      console.print("Signers: " + signers.size() + " keys, which \"bundle plan\" lists");
    } else {
      signers.forEach(signer -> console.print("Signer " + signer));
    }
  }

  private void printOmissions() {
    List<OmittedRoot> omitted = manifest.omitted();
    if (omitted.isEmpty()) {
      return;
    }
    Table table = new Table("LEFT OUT (" + omitted.size() + ")", "WHY");
    for (OmittedRoot omission : omitted.subList(0, Math.min(OMISSIONS_SHOWN, omitted.size()))) {
      String reason = SecretMasker.scrub(omission.reason()).lines().findFirst().orElse("");
      table.row(
          omission.name(),
          reason.length() > LONGEST_REASON ? reason.substring(0, LONGEST_REASON) + "..." : reason);
    }
    console.print("");
    table.print(console);
    if (omitted.size() > OMISSIONS_SHOWN) {
      console.print(
          "and "
              + (omitted.size() - OMISSIONS_SHOWN)
              + " more, which \"bundle plan\" and \"bundle inspect\" list");
    }
  }
}
