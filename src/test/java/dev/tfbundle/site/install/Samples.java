package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Records for table tests, from a few words. */
final class Samples {
  private Samples() {}

  /**
   * NAME@VERSION, where a name with a slash is a provider. {@code content} tells one build from
   * another.
   */
  static ManifestPackage unpacked(String text, String content) {
    String[] parts = text.split("@", 2);
    CoreOrProvider product =
        parts[0].contains("/") ? ProviderAddress.parse(parts[0], Tool.TERRAFORM) : Tool.TERRAFORM;
    PackageId id = new PackageId(product, Version.parse(parts[1]), Platform.parse("linux_amd64"));
    PackageMetadata facts =
        new PackageMetadata(
            id,
            id.zipName(),
            1,
            1,
            Sha256.of(content),
            "h1:" + content,
            "h1:" + content,
            new TreeSet<>(),
            Constraints.ANY,
            "",
            TrustLevel.CHECKSUM_ONLY,
            null);
    return new ManifestPackage(
        facts,
        new PackageLocation(
            Layout.UNPACKED,
            "",
            new TreeMap<>(Map.of("program", Sha256.of(content))),
            new TreeSet<>()),
        new TreeMap<>());
  }

  static List<ManifestPackage> packages(String words) {
    return words(words).map(text -> unpacked(text, "same")).toList();
  }

  /** COMMIT:REF, for one repository. With no ref it means the default branch, which is main. */
  static ModulePackage gitModule(String text) {
    String[] parts = text.split(":", -1);
    String fullName =
        parts[1].isEmpty() || parts[1].equals("main") ? "refs/heads/main" : "refs/tags/" + parts[1];
    return new ModulePackage(
        "git::https://example.test/net.git",
        null,
        parts[0],
        "h1:" + parts[0],
        "",
        null,
        new TreeMap<>(Map.of(parts[1], new GitRef(fullName, List.of()))),
        List.of(),
        false);
  }

  static Manifest manifest(
      List<ManifestPackage> packages, List<ModulePackage> stored, List<ModulePackage> required) {
    return Manifest.empty(Tool.TERRAFORM, Layout.UNPACKED)
        .withContent(packages, List.of(), new BundledModules(stored, required));
  }

  static Stream<String> words(String text) {
    return Stream.of(text.split(" ")).filter(word -> !word.isEmpty());
  }
}
