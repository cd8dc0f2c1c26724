package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Packages by product and version; each version has one package per platform. */
public final class PackagesByVersion {
  private final SortedMap<CoreOrProvider, NavigableMap<Version, List<PackageMetadata>>> products =
      new TreeMap<>(CoreOrProvider.ORDER);

  public PackagesByVersion(Collection<PackageMetadata> packages) {
    for (PackageMetadata facts : packages) {
      products
          .computeIfAbsent(facts.id().product(), unused -> new TreeMap<>())
          .computeIfAbsent(facts.id().version(), unused -> new ArrayList<>())
          .add(facts);
    }
  }

  public Set<CoreOrProvider> products() {
    return products.keySet();
  }

  public NavigableSet<Version> versionsOf(CoreOrProvider product) {
    return releasesOf(product).navigableKeySet();
  }

  public List<PackageMetadata> packagesOf(CoreOrProvider product, Version version) {
    return releasesOf(product).getOrDefault(version, List.of());
  }

  private NavigableMap<Version, List<PackageMetadata>> releasesOf(CoreOrProvider product) {
    return products.getOrDefault(product, Collections.emptyNavigableMap());
  }
}
