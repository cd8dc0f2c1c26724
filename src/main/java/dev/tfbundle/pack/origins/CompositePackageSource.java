package dev.tfbundle.pack.origins;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Memo;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Several sources as one: versions from all of them, and each package from the first that has it.
 */
final class CompositePackageSource implements PackageSource {
  private final List<PackageSource> sources;
  private final Memo<CoreOrProvider, Map<PackageSource, VersionList>> listings = new Memo<>();

  CompositePackageSource(List<PackageSource> sources) {
    this.sources = sources;
  }

  @Override
  public String name() {
    return sources.stream().map(PackageSource::name).collect(joining(" or "));
  }

  private Map<PackageSource, VersionList> listings(CoreOrProvider product) {
    return listings.get(
        product,
        () -> {
          Map<PackageSource, VersionList> found = new LinkedHashMap<>();
          sources.forEach(
              source -> source.list(product).ifPresent(listing -> found.put(source, listing)));
          return found;
        });
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    return listings(product).values().stream()
        .reduce(
            (first, second) ->
                new VersionList(
                    Stream.concat(first.releases().stream(), second.releases().stream()).toList(),
                    Stream.concat(first.warnings().stream(), second.warnings().stream()).toList()));
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    return having(id.product(), id.version())
        .map(source -> source.describe(id))
        .flatMap(Optional::stream)
        .findFirst();
  }

  @Override
  public SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return having(product, release.version())
        .flatMap(source -> source.platforms(product, release).stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private Stream<PackageSource> having(CoreOrProvider product, Version version) {
    return listings(product).entrySet().stream()
        .filter(
            entry ->
                entry.getValue().releases().stream()
                    .anyMatch(release -> release.version().equals(version)))
        .map(Map.Entry::getKey);
  }
}
