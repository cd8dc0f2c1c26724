package dev.tfbundle.pack.config;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a config file asks for, before any flag is applied. */
public record BundleConfig(
    @Nullable Tool tool,
    List<Constraints> coreVersions,
    boolean autoCore,
    SortedSet<Platform> platforms,
    @Nullable Layout layout,
    List<Expr> configurations,
    List<Expr> exclude,
    ExternalPrefixes external,
    List<ConfigProviderEntry> providers,
    List<ConfigModuleEntry> modules,
    boolean moduleCopies,
    List<String> warnings) {
  private static final Pattern EXACT = Pattern.compile("\\s*(v|= ?)?[0-9]\\S*\\s*");

  public static BundleConfig empty() {
    return new BundleConfig(
        null,
        List.of(),
        false,
        new TreeSet<>(),
        null,
        List.of(),
        List.of(),
        ExternalPrefixes.NONE,
        List.of(),
        List.of(),
        true,
        List.of());
  }

  /** Reads core's version or constraint. The old tool took a leading "v", so that still works. */
  public static Constraints parseCoreVersion(String text) {
    return Constraints.parse(text.strip().replaceFirst("^v(?=[0-9])", ""));
  }

  /** Exact versions between commas are one core each. Anything else is one constraint. */
  public static List<Constraints> parseCoreVersions(String text) {
    List<String> terms = List.of(text.strip().replaceFirst(",$", "").split(",", -1));
    if (!terms.stream().allMatch(EXACT.asMatchPredicate())) {
      return List.of(parseCoreVersion(text));
    }
    return terms.stream().map(BundleConfig::parseCoreVersion).distinct().toList();
  }
}
