package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Generated text whose gaps have been judged. {@code doubt} is empty if none of them matters. */
record GenerateBlockText(@Nullable SourceFile content, String doubt) {
  /** Stands for an unknown value. It is valid inside a string, and as an expression. */
  static final String GAP = "unknown_until_terragrunt_runs";

  /** The gap for an environment value that is withheld from downloaded code. */
  static final String WITHHELD = GAP + "_withheld";

  /** The doubt when such a gap could decide which module is called. */
  static final String WITHHELD_CALL =
      "a value from the environment decides a generated module call";

  private static final String LINE = GAP + " = null";
  private static final String RUN = "(?:(?:" + WITHHELD + "|" + GAP + ")[ \\t]*+)++";
  private static final Pattern WHOLE_LINES =
      Pattern.compile("(?m)^[ \\t]*+" + RUN + "(?=$|[\\w}#])|(?<=[\"\\]{}])[ \\t]*+" + RUN + "$");
  private static final Pattern COMMENT = Pattern.compile("(?m)^[ \\t]*+(#|//).*");

  /** What a gap can change. */
  private enum Effect {
    NOTHING,
    A_VALUE,
    WHAT_IS_NEEDED
  }

  static GenerateBlockText of(String path, String rendered) {
    String text =
        COMMENT
            .matcher(rendered)
            .replaceAll(line -> Matcher.quoteReplacement(line.group().replace(GAP, "")));
    Optional<Expr.Body> body = parse(path, text);
    if (body.isEmpty()) {
      text = WHOLE_LINES.matcher(text).replaceAll("\n" + LINE + "\n");
      body = parse(path, text);
    }
    if (body.isEmpty()) {
      return new GenerateBlockText(
          null,
          text.contains(GAP)
              ? "its text cannot be read without its unknown values"
              : "its text is not valid HCL");
    }
    return judged(path, text, body.get());
  }

  private static GenerateBlockText judged(String path, String text, Expr.Body body) {
    StringBuilder usable = new StringBuilder();
    String doubt = "";
    int done = 0;
    for (int gap = text.indexOf(GAP); gap >= 0; gap = text.indexOf(GAP, done)) {
      List<BodyItem> around = around(body, gap);
      Effect effect = effect(path, around);
      usable.append(text, done, gap);
      done = gap + GAP.length();
      if (effect == Effect.WHAT_IS_NEEDED) {
        if (text.startsWith(WITHHELD, gap)
            && !around.isEmpty()
            && around.get(0).key().equals("module")) {
          return new GenerateBlockText(null, WITHHELD_CALL);
        }
        doubt = "an unknown value stands where it could change the providers or modules";
        if (!text.startsWith(LINE, gap)) {
          return new GenerateBlockText(null, doubt);
        }
        done = gap + LINE.length();
      } else if (effect == Effect.A_VALUE && isInString(text, gap, around)) {
        // As a name, it cannot be mistaken for a real value if a computed source uses it.
        usable.append("${" + GAP + "}");
      } else {
        usable.append(GAP);
      }
    }
    String result = usable.append(text, done, text.length()).toString();
    return result.equals(text) || parse(path, result).isPresent()
        ? new GenerateBlockText(file(path, result), doubt)
        : new GenerateBlockText(null, "its text cannot be read without its unknown values");
  }

  /** The blocks, labels and attribute that an offset lies in, outermost first. */
  private static List<BodyItem> around(Expr.Body file, int offset) {
    List<BodyItem> around = new ArrayList<>();
    Expr value = file;
    while (value instanceof Expr.Body body) {
      int before = 0;
      for (int after = body.items().size(); before < after; ) {
        int middle = (before + after) >>> 1;
        if (body.items().get(middle).at().offset() <= offset) {
          before = middle + 1;
        } else {
          after = middle;
        }
      }
      if (before == 0) {
        break;
      }
      around.add(body.items().get(before - 1));
      value = body.items().get(before - 1).value();
    }
    return around;
  }

  private static Effect effect(String path, List<BodyItem> around) {
    List<String> keys = around.stream().map(BodyItem::key).toList();
    Effect value = path.endsWith(".json") ? Effect.WHAT_IS_NEEDED : Effect.A_VALUE;
    if (!isKnown(keys, 1)) {
      return Effect.WHAT_IS_NEEDED;
    }
    if (path.matches(".*\\.tfvars(\\.json)?")) {
      return value;
    }
    return switch (keys.get(0)) {
      case "provider" ->
          harmlessIf(
              isKnown(keys, 2)
                  && keys.size() > 2
                  && !keys.get(2).equals("version")
                  && (!keys.get(2).equals("alias")
                      || around.get(2).value() instanceof Expr.Literal));
      case "terraform" ->
          harmlessIf(
              keys.size() > 1 && keys.get(1).matches("backend|cloud|encryption|provider_meta"));
      case "resource", "data", "ephemeral" ->
          harmlessIf(isKnown(keys, 4) && !keys.get(3).equals("provider"));
      case "module" ->
          isKnown(keys, 3) && !keys.get(2).matches("source|version")
              ? value
              : Effect.WHAT_IS_NEEDED;
      case "locals", "variable" -> value;
      case "output", "moved", "removed" -> Effect.NOTHING;
      case "import" -> harmlessIf(keys.size() > 1 && keys.get(1).equals("id"));
      default -> Effect.WHAT_IS_NEEDED;
    };
  }

  private static Effect harmlessIf(boolean harmless) {
    return harmless ? Effect.NOTHING : Effect.WHAT_IS_NEEDED;
  }

  private static boolean isKnown(List<String> keys, int count) {
    return keys.size() >= count && keys.stream().limit(count).noneMatch(key -> key.contains(GAP));
  }

  private static boolean isInString(String text, int gap, List<BodyItem> around) {
    BodyItem item = around.get(around.size() - 1);
    if (item.key().contains(GAP)) {
      return false;
    }
    String line = text.substring(Math.max(item.at().offset(), text.lastIndexOf('\n', gap)), gap);
    return (item.value() instanceof Expr.Literal literal && literal.text().contains(GAP))
        || line.replace("\\\"", "").chars().filter(c -> c == '"').count() % 2 == 1;
  }

  private static Optional<Expr.Body> parse(String path, String text) {
    try {
      return Optional.of(HclReader.parse(file(path, text), HclDialect.TERRAFORM));
    } catch (Failure mayQuoteTheText) {
      return Optional.empty();
    }
  }

  private static SourceFile file(String path, String text) {
    return new SourceFile("(generated) " + path, text, true);
  }
}
