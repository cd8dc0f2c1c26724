package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * An attribute or a block. A block's labels are nested bodies of one item each, which is how the
 * JSON form spells them, so both forms read alike.
 */
public record BodyItem(SourcePosition at, String key, Expr value) {
  /** The bodies under this key: one, or each of a JSON array's. */
  public List<Expr.Body> bodies() {
    List<Expr.Body> bodies = new ArrayList<>();
    for (Expr each : value.oneOrMany()) {
      if (each.isNull()) {
        continue;
      }
      if (!(each instanceof Expr.Body body)) {
        throw at.error(MessageText.quote(key) + " must be a block.");
      }
      bodies.add(body);
    }
    return bodies;
  }

  /** The items one level down: a block's contents, or its next label. */
  public List<BodyItem> children() {
    if (value instanceof Expr.Body body) {
      // Not copied: a large file's items are parsed as they are reached.
      return Collections.unmodifiableList(body.items());
    }
    return bodies().stream().flatMap(body -> body.items().stream()).toList();
  }

  public List<BodyItem> children(String name) {
    return children().stream().filter(child -> child.key.equals(name)).toList();
  }

  /** The last child of that name. */
  public Optional<BodyItem> child(String name) {
    return children(name).stream().reduce((first, second) -> second);
  }

  public String string() {
    return value.string(key);
  }

  /** Converts the value, and shows any failure at its place. */
  public <T> T parse(Function<String, T> parser) {
    return value.parse(key, parser);
  }
}
