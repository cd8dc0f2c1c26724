package dev.tfbundle.site.page;

import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/** The lists of cores and of providers. */
record PackagePageSections(Collection<BundledPackage> packages, String url) {
  private static final String SITE_SIGNER = "this server's temporary signing key only";

  PageSection cores() {
    return new PageSection("Binaries", entries(true));
  }

  PageSection providers() {
    return new PageSection("Providers", entries(false));
  }

  private Map<String, List<PageVersionRow>> entries(boolean cores) {
    SortedMap<CoreOrProvider, SortedMap<Version, List<BundledPackage>>> products =
        new TreeMap<>(CoreOrProvider.ORDER);
    for (BundledPackage held : packages) {
      if (held.id().isCore() == cores) {
        products
            .computeIfAbsent(
                held.id().product(), unused -> new TreeMap<>(Comparator.reverseOrder()))
            .computeIfAbsent(held.id().version(), unused -> new ArrayList<>())
            .add(held);
      }
    }
    Map<String, List<PageVersionRow>> entries = new LinkedHashMap<>();
    for (Map.Entry<CoreOrProvider, SortedMap<Version, List<BundledPackage>>> product :
        products.entrySet()) {
      List<PageVersionRow> releases = new ArrayList<>();
      for (Map.Entry<Version, List<BundledPackage>> release : product.getValue().entrySet()) {
        if (product.getKey() instanceof Tool tool) {
          releases.add(core(tool, release.getKey(), release.getValue()));
        } else if (product.getKey() instanceof ProviderAddress address) {
          releases.addAll(provider(address, release.getKey(), release.getValue()));
        }
      }
      entries.put(
          product.getKey() instanceof Tool tool ? tool.title() : product.getKey().toString(),
          releases);
    }
    return entries;
  }

  private PageVersionRow core(Tool tool, Version version, List<BundledPackage> builds) {
    String directory =
        url
            + (tool == Tool.TERRAFORM
                ? "/releases/terraform/"
                : "/releases/opentofu/opentofu/releases/download/v")
            + version
            + "/";
    List<Html> links = new ArrayList<>();
    for (BundledPackage held : builds) {
      links.add(
          Html.of("<a href=\"%s\">%s</a>", directory + held.id().zipName(), held.id().zipName()));
    }
    links.add(
        Html.of("<a href=\"%s\">SHA256SUMS</a>", directory + tool + "_" + version + "_SHA256SUMS"));
    Html downloads =
        Html.of(
            "<p class=\"downloads\">%s</p>%s",
            Html.join(links), PageVersionRow.snippet(CopyPasteSnippets.core(tool, version, url)));
    // One checksum list covers every platform, so it is the publisher's only if every zip is.
    BundledPackage weakest =
        builds.stream()
            .filter(held -> !held.showsPublishersSignature())
            .findFirst()
            .orElse(builds.get(0));
    return signed(weakest, builds, downloads);
  }

  /** One line, unless the version's platforms differ in who signs them. */
  private static List<PageVersionRow> provider(
      ProviderAddress address, Version version, List<BundledPackage> builds) {
    Map<String, List<BundledPackage>> bySigner = new LinkedHashMap<>();
    for (BundledPackage held : builds) {
      bySigner
          .computeIfAbsent(held.isFlat() ? "" : signerOf(held), unused -> new ArrayList<>())
          .add(held);
    }
    List<PageVersionRow> releases = new ArrayList<>();
    for (List<BundledPackage> alike : bySigner.values()) {
      releases.add(
          alike.get(0).isFlat()
              ? PageVersionRow.refused(
                  version.toString(),
                  platformsOf(alike),
                  "",
                  "Terraform 0.12 and older keep their providers beside the binary, so no registry"
                      + " can serve this one.")
              : signed(
                  alike.get(0),
                  alike,
                  PageVersionRow.snippet(CopyPasteSnippets.provider(address, version))));
    }
    return releases;
  }

  private static PageVersionRow signed(
      BundledPackage sample, List<BundledPackage> builds, Html usage) {
    boolean publishers = sample.showsPublishersSignature();
    return new PageVersionRow(
        sample.id().version().toString(),
        platformsOf(builds) + (publishers ? " · " + shortSigner(sample.facts()) : ""),
        publishers ? PageVersionRow.Standing.AS_PUBLISHED : PageVersionRow.Standing.SITE_SIGNED,
        signerOf(sample),
        Html.of("%s<p class=\"aside\">Signed by %s.</p>", usage, signerOf(sample)));
  }

  // A key's name is only its own claim, so the trust level always goes with it.
  private static String shortSigner(PackageMetadata facts) {
    Signer signer = facts.signer();
    String name = signer == null ? "" : signer.name().replaceFirst("\\s*<[^<>]*@[^<>]*>$", "");
    return name.isEmpty() ? facts.trust().toString() : facts.trust() + ": " + name;
  }

  private static String signerOf(BundledPackage held) {
    PackageMetadata facts = held.facts();
    if (held.showsPublishersSignature()) {
      return "the "
          + facts.trust()
          + " key "
          + Objects.toString(facts.signer(), "of its publisher");
    }
    return SITE_SIGNER
        + (facts.trust().isSigned()
            ? ", since the server does not hold the publisher's own zip"
            : ", since it came with no publisher's signature");
  }

  private static String platformsOf(List<BundledPackage> builds) {
    return MessageText.list(builds.stream().map(held -> held.id().platform()).toList());
  }
}
