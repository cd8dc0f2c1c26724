package dev.tfbundle.estate.code;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The arguments of a block and of those that override it, left in their files until asked for. */
final class BlockArguments extends AbstractMap<String, BodyItem> {
  private final List<Expr.Body> bodies = new ArrayList<>(1);
  private @Nullable BodyItem source;
  private @Nullable BodyItem version;

  void add(Expr.Body body) {
    bodies.add(body);
    for (BodyItem item : body.items()) {
      if (item.key().equals("source") && counts(item)) {
        source = item;
      } else if (item.key().equals("version") && counts(item)) {
        version = item;
      }
    }
  }

  private static boolean counts(BodyItem item) {
    return !(item.value().isNull() && item.key().matches("source|version"));
  }

  @Override
  public @Nullable BodyItem get(@Nullable Object key) {
    if ("source".equals(key)) {
      return source;
    }
    if ("version".equals(key)) {
      return version;
    }
    BodyItem last = null;
    for (Expr.Body body : bodies) {
      for (BodyItem item : body.items()) {
        if (item.key().equals(key)) {
          last = item;
        }
      }
    }
    return last;
  }

  @Override
  public Set<Map.Entry<String, BodyItem>> entrySet() {
    Map<String, BodyItem> all = new HashMap<>();
    for (Expr.Body body : bodies) {
      body.items().stream()
          .filter(BlockArguments::counts)
          .forEach(item -> all.put(item.key(), item));
    }
    return Collections.unmodifiableMap(all).entrySet();
  }
}
