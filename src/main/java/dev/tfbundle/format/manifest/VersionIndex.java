package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.Product;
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
public final class VersionIndex {
  private final SortedMap<Product, NavigableMap<Version, List<PackageFacts>>> products =
      new TreeMap<>(Product.ORDER);

  public VersionIndex(Collection<PackageFacts> packages) {
    for (PackageFacts facts : packages) {
      products
          .computeIfAbsent(facts.id().product(), unused -> new TreeMap<>())
          .computeIfAbsent(facts.id().version(), unused -> new ArrayList<>())
          .add(facts);
    }
  }

  public Set<Product> products() {
    return products.keySet();
  }

  public NavigableSet<Version> versionsOf(Product product) {
    return releasesOf(product).navigableKeySet();
  }

  public List<PackageFacts> packagesOf(Product product, Version version) {
    return releasesOf(product).getOrDefault(version, List.of());
  }

  private NavigableMap<Version, List<PackageFacts>> releasesOf(Product product) {
    return products.getOrDefault(product, Collections.emptyNavigableMap());
  }
}
