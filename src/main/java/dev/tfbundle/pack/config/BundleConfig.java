package dev.tfbundle.pack.config;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a config file asks for, before any flag is applied. */
public record BundleConfig(
    @Nullable Tool tool,
    @Nullable Constraints coreVersion,
    SortedSet<Platform> platforms,
    @Nullable Layout layout,
    List<Expr> configurations,
    List<Expr> exclude,
    List<ProviderEntry> providers) {

  public static BundleConfig empty() {
    return new BundleConfig(null, null, new TreeSet<>(), null, List.of(), List.of(), List.of());
  }

  /** Reads core's version or constraint. The old tool took a leading "v", so that still works. */
  public static Constraints parseCoreVersion(String text) {
    return Constraints.parse(text.strip().replaceFirst("^v(?=[0-9])", ""));
  }
}
