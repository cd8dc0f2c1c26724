package dev.tfbundle.terraform.model;

import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One version of one product for one platform: the unit that is downloaded and verified. */
public record PackageId(CoreOrProvider product, Version version, Platform platform)
    implements Comparable<PackageId> {
  private static final Comparator<PackageId> ORDER =
      Comparator.comparing(PackageId::product, CoreOrProvider.ORDER)
          .thenComparing(PackageId::version)
          .thenComparing(PackageId::platform);

  public boolean isCore() {
    return product instanceof Tool;
  }

  /** The conventional name of its zip. */
  public String zipName() {
    return product.fileStem() + "_" + version + "_" + platform + ".zip";
  }

  @Override
  public int compareTo(PackageId other) {
    return ORDER.compare(this, other);
  }

  @Override
  public String toString() {
    return product + " " + version + " (" + platform + ")";
  }

  /** The package that a conventional zip name stands for. */
  public static Optional<PackageId> ofZipName(CoreOrProvider product, String fileName) {
    Matcher parts =
        Pattern.compile("(?i)" + Pattern.quote(product.fileStem()) + "_([^_]+)_([^_]+_[^_]+)\\.zip")
            .matcher(fileName);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Version.tryParse(parts.group(1))
        .flatMap(
            version ->
                Platform.tryParse(parts.group(2).toLowerCase(Locale.ROOT))
                    .map(platform -> new PackageId(product, version, platform)));
  }
}
