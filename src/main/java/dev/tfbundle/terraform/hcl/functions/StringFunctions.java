package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/** The built-in functions on strings and paths. */
final class StringFunctions {
  static final List<HclFunction> ALL =
      List.of(
          unary("lower", text -> eachCodePoint(text, Character::toLowerCase)),
          unary("upper", text -> eachCodePoint(text, Character::toUpperCase)),
          byHcl4j("startswith"),
          byHcl4j("endswith"),
          unary("trimspace", String::strip),
          unary("chomp", text -> trimEnd(text, "\r\n")),
          unary("title", StringFunctions::title),
          unary("basename", StringFunctions::basename),
          unary("dirname", StringFunctions::dirname),
          HclFunction.strict(
              "strcontains", 2, 2, in -> in.of(find(in, in.text(0), in.text(1)) >= 0)),
          HclFunction.strict("trim", 2, 2, StringFunctions::trim),
          HclFunction.strict(
              "trimprefix",
              2,
              2,
              in ->
                  in.of(
                      in.text(0)
                          .substring(in.text(0).startsWith(in.text(1)) ? in.text(1).length() : 0))),
          HclFunction.strict("trimsuffix", 2, 2, StringFunctions::trimSuffix),
          HclFunction.strict("substr", 3, 3, StringFunctions::substr),
          HclFunction.strict("indent", 2, 2, StringFunctions::indent),
          HclFunction.strict("split", 2, 2, in -> in.strings(split(in, in.text(1), in.text(0)))),
          HclFunction.strict("join", 2, HclFunction.MANY, StringFunctions::join),
          HclFunction.strict("replace", 3, 3, StringFunctions::replace),
          HclFunction.strict("format", 1, HclFunction.MANY, FormatFunctions::format),
          HclFunction.strict("formatlist", 1, HclFunction.MANY, FormatFunctions::formatList));

  private static final Pattern CHARACTER = Pattern.compile("\\X");

  private StringFunctions() {}

  private static HclFunction byHcl4j(String name) {
    return HclFunction.strict(
        name,
        2,
        2,
        in -> Hcl4j.run(in.at(), name + "(var.a0, var.a1)", List.of(in.text(0), in.text(1))));
  }

  /**
   * Java's own mapping of a string may change its length, or depend on a letter's neighbours. Go's
   * does neither.
   */
  private static String eachCodePoint(String text, IntUnaryOperator change) {
    int[] changed = text.codePoints().map(change).toArray();
    return new String(changed, 0, changed.length);
  }

  static HclFunction unary(String name, UnaryOperator<String> change) {
    return HclFunction.strict(name, 1, 1, in -> in.of(change.apply(in.text(0))));
  }

  /** What a reader sees as characters, which is what Terraform counts. */
  static List<String> characters(SourcePosition at, String text) {
    EvaluationLimit.spend(at, text.length() / 4);
    return CHARACTER.matcher(text).results().map(java.util.regex.MatchResult::group).toList();
  }

  private static int find(FunctionArguments in, String text, String wanted) {
    chargeForSearch(in, text, wanted);
    return text.indexOf(wanted);
  }

  // At worst a search compares all of one string at each place in the other.
  private static void chargeForSearch(FunctionArguments in, String text, String wanted) {
    EvaluationLimit.spend(in.at(), (long) text.length() * wanted.length() / 1024);
  }

  private static String trimEnd(String text, String unwanted) {
    int end = text.length();
    while (end > 0 && unwanted.indexOf(text.codePointBefore(end)) >= 0) {
      end = text.offsetByCodePoints(end, -1);
    }
    return text.substring(0, end);
  }

  private static Expr trim(FunctionArguments in) {
    String unwanted = in.text(1);
    chargeForSearch(in, in.text(0), unwanted);
    String text = trimEnd(in.text(0), unwanted);
    int start = 0;
    while (start < text.length() && unwanted.indexOf(text.codePointAt(start)) >= 0) {
      start = text.offsetByCodePoints(start, 1);
    }
    return in.of(text.substring(start));
  }

  private static Expr trimSuffix(FunctionArguments in) {
    String text = in.text(0);
    return in.of(
        text.endsWith(in.text(1)) ? text.substring(0, text.length() - in.text(1).length()) : text);
  }

  private static String title(String text) {
    StringBuilder result = new StringBuilder();
    boolean inWord = false;
    for (int c : text.codePoints().toArray()) {
      result.appendCodePoint(inWord ? c : Character.toTitleCase(c));
      inWord = c == '_' || Character.isLetterOrDigit(c) || (c > 0x7F && !Character.isSpaceChar(c));
    }
    return result.toString();
  }

  private static String basename(String path) {
    String trimmed = trimEnd(path, "/");
    if (trimmed.isEmpty()) {
      return path.isEmpty() ? "." : "/";
    }
    return trimmed.substring(trimmed.lastIndexOf('/') + 1);
  }

  private static String dirname(String path) {
    boolean rooted = path.startsWith("/");
    Deque<String> kept = new ArrayDeque<>();
    for (String name : path.substring(0, path.lastIndexOf('/') + 1).split("/", -1)) {
      if (name.equals("..") && !kept.isEmpty() && !kept.getLast().equals("..")) {
        kept.removeLast();
      } else if (!name.isEmpty() && !name.equals(".") && !(rooted && name.equals(".."))) {
        kept.add(name);
      }
    }
    String folder = (rooted ? "/" : "") + String.join("/", kept);
    return folder.isEmpty() ? "." : folder;
  }

  private static Expr substr(FunctionArguments in) {
    List<String> all = characters(in.at(), in.text(0));
    int offset = in.integer(1);
    int length = in.integer(2);
    int start = offset < 0 ? Math.max(0, all.size() + offset) : Math.min(offset, all.size());
    int end = length < 0 ? all.size() : start + Math.min(length, all.size() - start);
    return in.of(String.join("", all.subList(start, end)));
  }

  private static Expr indent(FunctionArguments in) {
    int width = in.integer(0);
    if (width < 0) {
      throw in.at().error("indent takes a width of 0 or more.");
    }
    EvaluationLimit.allowText(in.at(), width);
    EvaluationLimit.spendOnText(in.at(), width);
    return joined(in, "\n" + " ".repeat(width), split(in, in.text(1), "\n"));
  }

  private static List<String> split(FunctionArguments in, String text, String separator) {
    if (separator.isEmpty()) {
      EvaluationLimit.spend(in.at(), text.length());
      return text.codePoints().mapToObj(Character::toString).toList();
    }
    chargeForSearch(in, text, separator);
    List<String> parts = new ArrayList<>();
    int start = 0;
    for (int end = text.indexOf(separator); end >= 0; end = text.indexOf(separator, start)) {
      EvaluationLimit.spend(in.at(), 1);
      parts.add(text.substring(start, end));
      start = end + separator.length();
    }
    parts.add(text.substring(start));
    return parts;
  }

  private static Expr join(FunctionArguments in) {
    List<String> parts = new ArrayList<>();
    for (Expr list : in.all().subList(1, in.all().size())) {
      parts.addAll(HclValues.texts(list));
    }
    return joined(in, in.text(0), parts);
  }

  private static Expr joined(FunctionArguments in, String separator, List<String> parts) {
    EvaluationLimit.allowText(
        in.at(),
        (parts.size() - 1L) * separator.length() + parts.stream().mapToLong(String::length).sum());
    return in.of(String.join(separator, parts));
  }

  private static Expr replace(FunctionArguments in) {
    String wanted = in.text(1);
    if (wanted.length() > 1 && wanted.startsWith("/") && wanted.endsWith("/")) {
      return in.of(
          RegexFunctions.replace(
              in.at(), in.text(0), wanted.substring(1, wanted.length() - 1), in.text(2)));
    }
    List<String> parts = new ArrayList<>(split(in, in.text(0), wanted));
    if (wanted.isEmpty()) {
      parts.add(0, "");
      parts.add("");
    }
    return joined(in, in.text(2), parts);
  }
}
