package dev.tfbundle.pack.config;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.model.Constraints;
import java.util.List;

/**
 * The cores that are asked for. Each constraint selects one, and {@code auto} those that the code
 * pins.
 */
public record CoreVersions(List<Constraints> constraints, boolean auto) {
  public static final CoreVersions NONE = new CoreVersions(List.of(), false);

  static boolean isAuto(String text) {
    return text.strip().equalsIgnoreCase("auto");
  }

  /** The value of {@code -core-version}. */
  public static CoreVersions parse(String text) {
    List<String> terms = List.of(text.split(",", -1));
    String rest = terms.stream().filter(term -> !isAuto(term)).collect(joining(","));
    boolean auto = terms.stream().anyMatch(CoreVersions::isAuto);
    return new CoreVersions(
        auto && rest.isBlank() ? List.of() : BundleConfig.parseCoreVersions(rest), auto);
  }

  public boolean isEmpty() {
    return constraints.isEmpty() && !auto;
  }
}
