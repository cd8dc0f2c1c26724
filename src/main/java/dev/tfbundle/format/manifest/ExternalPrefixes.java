package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The providers and modules that the air-gapped network supplies itself. A prefix is a host and
 * whole path segments. Scheme, user, letter case and {@code .git} make no difference.
 */
public record ExternalPrefixes(SortedSet<String> prefixes) {
  public static final ExternalPrefixes NONE = of(List.of());

  public ExternalPrefixes {
    prefixes =
        Collections.unmodifiableSortedSet(
            prefixes.stream()
                .map(ExternalPrefixes::parse)
                .collect(Collectors.toCollection(TreeSet::new)));
  }

  public static ExternalPrefixes of(Collection<String> prefixes) {
    return new ExternalPrefixes(new TreeSet<>(prefixes));
  }

  /** The prefix in its plain spelling. */
  public static String parse(String text) {
    if (SecretMasker.holdsSecret(text)) {
      throw new Failure(
          "An external prefix is written into the bundle, so it may hold no password or token.");
    }
    String prefix = String.join("/", segments(text.strip().replaceFirst("/\\*+$", "")));
    if (prefix.isEmpty()
        || text.strip().matches("(?s)\\..*|.*[?\\p{Cc}].*")
        || prefix.contains("*")) {
      throw new Failure(
          MessageText.quote(text)
              + " is not an external prefix. Give a host, with or without the start of a path, such"
              + " as git.example.com/platform. It takes no wildcard or query.");
    }
    return prefix;
  }

  /** The host comes first, and is empty for a path on disk. */
  private static List<String> segments(String address) {
    String rest =
        address
            .toLowerCase(Locale.ROOT)
            .replaceFirst("^\\w+::", "")
            .replaceFirst("(?s)\\?.*", "")
            .replaceFirst("^[^/@:]+@([^/:]+):", "$1/")
            .replaceFirst("^[\\w+.-]+://", "")
            .replaceFirst("^[^/]*@", "")
            .replaceFirst("^([^/]+):443(?=/|$)", "$1");
    return Stream.of(rest.replaceFirst("/+$", "").split("/+", -1))
        .map(segment -> segment.replaceFirst("(?<=.)\\.git$", ""))
        .toList();
  }

  /** Whether a provider's address, or a module's source that is no relative path, is external. */
  public boolean covers(Object address) {
    return !prefixes.isEmpty()
        && prefixes.stream().anyMatch(prefix -> covers(prefix, segments(address.toString())));
  }

  private static boolean covers(String prefix, List<String> address) {
    return !address.isEmpty()
        && pathOn(address.get(0), prefix)
            .filter(
                path -> Collections.indexOfSubList(address.subList(1, address.size()), path) == 0)
            .isPresent();
  }

  /** The paths on a host that are external. An empty one stands for all of it. */
  public List<List<String>> pathsOn(Hostname host) {
    return prefixes.stream().flatMap(prefix -> pathOn(host.toString(), prefix).stream()).toList();
  }

  private static Optional<List<String>> pathOn(String host, String prefix) {
    List<String> parts = List.of(prefix.split("/", -1));
    if (List.of(host, host.replaceFirst(":[0-9]+$", "")).contains(parts.get(0))) {
      return Optional.of(parts.subList(1, parts.size()));
    }
    // As in code, the public registry goes without saying.
    boolean isPublic = new Hostname(host).isPublicRegistry();
    return isPublic && parts.get(0).matches("[^.:]+") ? Optional.of(parts) : Optional.empty();
  }

  public ExternalPrefixes and(ExternalPrefixes other) {
    return of(Stream.concat(prefixes.stream(), other.prefixes.stream()).toList());
  }

  /**
   * The later bundle has the last word: a prefix ends when that bundle holds something under it.
   */
  public ExternalPrefixes followedBy(Manifest later) {
    List<List<String>> held =
        Stream.concat(
                later.selected().keySet().stream()
                    .filter(id -> !id.isCore())
                    .map(id -> id.product().toString()),
                later.modules().all().stream().map(ModulePackage::address))
            .distinct()
            .map(ExternalPrefixes::segments)
            .toList();
    return of(prefixes.stream()
            .filter(prefix -> held.stream().noneMatch(address -> covers(prefix, address)))
            .toList())
        .and(later.code().external());
  }
}
