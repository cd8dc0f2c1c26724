package dev.tfbundle.pack.config;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.SortedSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One provider as the config writes it. The source and constraints stay as text with positions,
 * because their meaning depends on the tool and on core's version.
 */
public record ConfigProviderEntry(
    SourcePosition at,
    String name,
    @Nullable Expr source,
    List<Expr> constraints,
    int keep,
    SortedSet<Platform> platforms,
    SortedSet<String> signedBy) {

  public ProviderAddress address(Tool tool) {
    return parse(text -> ProviderAddress.parse(text, tool));
  }

  /** The address as Terraform 0.12 and older read it. */
  public ProviderAddress legacyAddress(Tool tool) {
    return parse(text -> ProviderAddress.parseLegacy(text, tool));
  }

  private ProviderAddress parse(Function<String, ProviderAddress> parser) {
    return source == null ? at.locate(() -> parser.apply(name)) : source.parse("source", parser);
  }

  /** Whether only a name is given, with no namespace. */
  public boolean isBareName() {
    return !(source == null ? name : source.string("source")).contains("/");
  }
}
