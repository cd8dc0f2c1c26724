package dev.tfbundle.pack.config;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * One provider as the config writes it. The source and constraints stay as text with positions,
 * because their meaning depends on the tool and on core's version.
 */
public record ProviderEntry(
    Position at,
    String name,
    @Nullable Expr source,
    List<Expr> constraints,
    int keep,
    SortedSet<Platform> platforms,
    SortedSet<String> signedBy) {

  public ProviderAddress address(Tool tool) {
    return source == null
        ? at.locate(() -> ProviderAddress.parse(name, tool))
        : source.parse("source", text -> ProviderAddress.parse(text, tool));
  }

  /** Whether only a name is given, with no namespace. */
  public boolean isBareName() {
    return !(source == null ? name : source.string("source")).contains("/");
  }
}
