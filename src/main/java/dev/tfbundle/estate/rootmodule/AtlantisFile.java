package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads {@code atlantis.yaml}. */
final class AtlantisFile {
  private AtlantisFile() {}

  /** Each project's plain settings, as they are written: the version 1.10 is not the number 1.1. */
  static List<Map<String, String>> projects(String shownAs, String text) {
    if (text.lines().allMatch(line -> line.isBlank() || line.strip().startsWith("#"))) {
      return List.of();
    }
    SourcePosition at = new SourcePosition(new SourceFile(shownAs, "", true), 0);
    Expr document = HclReader.yaml(at, text);
    List<Map<String, String>> projects = new ArrayList<>();
    for (BodyItem list :
        document instanceof Expr.Body body ? body.named("projects") : List.<BodyItem>of()) {
      for (Expr project : list.value().oneOrMany()) {
        if (project instanceof Expr.Body settings) {
          projects.add(plainSettings(settings));
        }
      }
    }
    return projects;
  }

  private static Map<String, String> plainSettings(Expr.Body project) {
    Map<String, String> settings = new HashMap<>();
    for (BodyItem item : project.items()) {
      if (item.value() instanceof Expr.Literal value && !value.isNull()) {
        settings.put(item.key(), value.text());
      }
    }
    return settings;
  }
}
