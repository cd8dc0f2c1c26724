package dev.tfbundle.pack.config;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks the keys of one block: any letter case is accepted, and an unknown key is not. */
final class ConfigKeys {
  private final Map<String, List<BodyItem>> items = new HashMap<>();

  ConfigKeys(List<BodyItem> block, List<String> known, Problems problems) {
    for (BodyItem item : block) {
      String key = item.key().toLowerCase(Locale.ROOT);
      if (!known.contains(key)) {
        problems.add(
            item.at()
                .error(
                    "Unknown key "
                        + MessageText.quote(item.key())
                        + ". "
                        + MessageText.suggest(key, known)));
      } else if (!item.value().isNull()) {
        items.computeIfAbsent(key, unused -> new ArrayList<>()).add(item);
      }
    }
  }

  List<BodyItem> all(String key) {
    return items.getOrDefault(key, List.of());
  }

  /** Every value under these keys, whether written alone or in a list. */
  List<Expr> values(String... keys) {
    return Stream.of(keys)
        .flatMap(key -> all(key).stream())
        .flatMap(item -> item.value().oneOrMany().stream())
        .toList();
  }

  /** A setting with one value. If it is repeated the last one counts, as in the old tool. */
  Optional<BodyItem> last(String key) {
    return all(key).stream().reduce((first, second) -> second);
  }
}
