package dev.tfbundle.estate.code;

import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A module's locals or its variables, by name. Only a computed source needs them, so their files
 * are parsed again on first use.
 */
final class LocalsOrVariables<V> extends AbstractMap<String, V> {
  private final String blockType;
  private final BiConsumer<Map<String, V>, BodyItem> define;
  private final Set<SourceFile> files = new LinkedHashSet<>();
  private @Nullable Map<String, V> defined;

  private LocalsOrVariables(String blockType, BiConsumer<Map<String, V>, BodyItem> define) {
    this.blockType = blockType;
    this.define = define;
  }

  static LocalsOrVariables<BodyItem> ofLocals() {
    return new LocalsOrVariables<>("locals", (locals, local) -> locals.put(local.key(), local));
  }

  static LocalsOrVariables<Map<String, BodyItem>> ofVariables() {
    return new LocalsOrVariables<>("variable", LocalsOrVariables::defineVariable);
  }

  private static void defineVariable(Map<String, Map<String, BodyItem>> variables, BodyItem named) {
    Map<String, BodyItem> settings =
        variables.computeIfAbsent(named.key(), unused -> new HashMap<>());
    for (BodyItem setting : named.children()) {
      if (!setting.key().matches("description|validation")) {
        settings.put(setting.key(), setting);
      }
    }
  }

  /** Notes where a block is, and fails if it has the wrong shape. */
  void add(BodyItem block) {
    files.add(block.at().file());
    for (BodyItem named : block.children()) {
      define.accept(new HashMap<>(), named);
    }
  }

  private synchronized Map<String, V> defined() {
    if (defined == null) {
      Map<String, V> found = new HashMap<>();
      // A block of the wrong shape was reported when it was added.
      IgnoredFailures.eachValid(
          files,
          file -> {
            read(file, found);
            return file;
          });
      defined = Collections.unmodifiableMap(found);
    }
    return defined;
  }

  private void read(SourceFile file, Map<String, V> found) {
    for (BodyItem block : HclReader.parseLeanly(file).items()) {
      if (block.key().equals(blockType)) {
        block.children().forEach(named -> define.accept(found, named));
      }
    }
  }

  @Override
  public @Nullable V get(@Nullable Object name) {
    return defined().get(name);
  }

  @Override
  public Set<Map.Entry<String, V>> entrySet() {
    return defined().entrySet();
  }
}
