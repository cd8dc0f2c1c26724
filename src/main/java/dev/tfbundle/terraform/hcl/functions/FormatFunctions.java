package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.JsonValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The functions {@code format} and {@code formatlist}. */
final class FormatFunctions {
  private static final Pattern VERB =
      Pattern.compile(
          "%(?<flags>[-+# 0]*+)(?<width>[0-9]{1,4})?(?:\\.(?<precision>[0-9]{1,3}))?"
              + "(?:\\[(?<index>[1-9][0-9]{0,3})])?(?<letter>.?)");

  private FormatFunctions() {}

  static Expr format(FunctionArguments in) {
    String pattern = in.text(0);
    Matcher verb = VERB.matcher(pattern);
    StringBuilder text = new StringBuilder();
    int copied = 0;
    int index = 0;
    int highest = 0;
    while (verb.find()) {
      EvaluationLimit.spend(in.at(), 1);
      text.append(pattern, copied, verb.start());
      copied = verb.end();
      if (verb.group().equals("%%")) {
        text.append('%');
        continue;
      }
      index = verb.group("index") == null ? index + 1 : Integer.parseInt(verb.group("index"));
      highest = Math.max(highest, index);
      if (index >= in.all().size()) {
        throw in.at().error("The format needs more arguments than it has.");
      }
      text.append(padded(in.at(), verb, converted(in.at(), verb, in.get(index))));
      EvaluationLimit.allowText(in.at(), text.length());
    }
    if (highest < in.all().size() - 1) {
      throw in.at().error("The format has more arguments than it uses.");
    }
    return in.of(text.append(pattern, copied, pattern.length()).toString());
  }

  private static String converted(SourcePosition at, Matcher verb, Expr value) {
    int precision =
        verb.group("precision") == null ? -1 : Integer.parseInt(verb.group("precision"));
    boolean alternate = verb.group("flags").contains("#");
    return switch (verb.group("letter")) {
      case "v" ->
          value instanceof Expr.Literal && !value.isNull() && !alternate
              ? HclValues.text(value)
              : JsonValues.encode(value);
      case "s" -> shortened(value, precision);
      case "q" -> JsonValues.encode(HclValues.of(at, shortened(value, precision)));
      case "t" -> String.valueOf(HclValues.bool(value));
      case "f" ->
          signed(
              verb,
              HclValues.number(value)
                  .setScale(precision < 0 ? 6 : precision, java.math.RoundingMode.HALF_EVEN)
                  .toPlainString());
      case "d" -> whole(verb, value, 10);
      case "b" -> whole(verb, value, 2);
      case "o" -> whole(verb, value, 8);
      case "x" -> whole(verb, value, 16);
      case "X" -> whole(verb, value, 16).toUpperCase(Locale.ROOT);
      default ->
          throw new UncatchableFailure(
              at, "format takes only %v, %s, %q, %t, %f, %d, %b, %o, %x, %X and %%.");
    };
  }

  private static String shortened(Expr value, int most) {
    if (most <= 0) {
      return HclValues.text(value);
    }
    List<String> characters = StringFunctions.characters(value.at(), HclValues.text(value));
    return String.join("", characters.subList(0, Math.min(most, characters.size())));
  }

  private static String whole(Matcher verb, Expr value, int radix) {
    if (verb.group("precision") != null || verb.group("flags").contains("#")) {
      throw new UncatchableFailure(
          value.at(), "format takes no precision and no # for a whole number.");
    }
    BigDecimal number = HclValues.number(value);
    if (number.scale() > 0) {
      throw value.at().error("A whole number is needed here.");
    }
    return signed(verb, number.toBigInteger().toString(radix));
  }

  private static String signed(Matcher verb, String digits) {
    String flags = verb.group("flags");
    if (digits.startsWith("-")) {
      return digits;
    }
    return flags.contains("+") ? "+" + digits : (flags.contains(" ") ? " " : "") + digits;
  }

  private static String padded(SourcePosition at, Matcher verb, String text) {
    if (verb.group("width") == null) {
      return text;
    }
    int missing =
        Math.max(
            0, Integer.parseInt(verb.group("width")) - StringFunctions.characters(at, text).size());
    if (verb.group("flags").contains("-")) {
      return text + " ".repeat(missing);
    }
    if (!verb.group("flags").contains("0")) {
      return " ".repeat(missing) + text;
    }
    int sign =
        "dboxXf".contains(verb.group("letter")) && !Character.isLetterOrDigit(text.charAt(0))
            ? 1
            : 0;
    return text.substring(0, sign) + "0".repeat(missing) + text.substring(sign);
  }

  static Expr formatList(FunctionArguments in) {
    List<Integer> sizes =
        in.all().stream()
            .filter(Expr.Tuple.class::isInstance)
            .map(list -> list.oneOrMany().size())
            .distinct()
            .toList();
    if (sizes.size() > 1) {
      throw in.at().error("The lists of formatlist must have the same length.");
    }
    List<Expr> results = new ArrayList<>();
    for (int i = 0; i < (sizes.isEmpty() ? 1 : sizes.get(0)); i++) {
      List<Expr> row = new ArrayList<>();
      for (Expr argument : in.all()) {
        row.add(argument instanceof Expr.Tuple list ? list.items().get(i) : argument);
      }
      EvaluationLimit.spend(in.at(), row.size());
      results.add(format(new FunctionArguments(in.at(), row)));
    }
    return in.tuple(results);
  }
}
