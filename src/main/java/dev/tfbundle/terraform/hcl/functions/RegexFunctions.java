package dev.tfbundle.terraform.hcl.functions;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The functions with regular expressions. RE2/J reads Go's syntax, and never backtracks. */
final class RegexFunctions {
  static final List<HclFunction> ALL =
      List.of(
          HclFunction.strict(
              "regex",
              2,
              2,
              in ->
                  matches(in, 1).stream()
                      .findFirst()
                      .orElseThrow(
                          () -> in.at().error("The pattern matches no part of the string."))),
          HclFunction.strict("regexall", 2, 2, in -> in.tuple(matches(in, Integer.MAX_VALUE))));

  private static final Pattern REPEAT = Pattern.compile("\\{(?:[0-9]+,)?([0-9]{1,9}),?\\}");
  private static final Pattern REFERENCE = Pattern.compile("\\$(?:\\$|(\\w+)|\\{(\\w+)\\})");

  private final SourcePosition at;
  private final Matcher match;
  private final Map<String, Integer> names;
  private int lastEnd = -1;

  private RegexFunctions(SourcePosition at, String source, String text) {
    this.at = at;
    long size = size(source);
    if (size > Limits.REGEX_SIZE) {
      throw tooLarge();
    }
    EvaluationLimit.spend(at, size);
    try {
      Pattern pattern = Pattern.compile(source);
      this.names = pattern.namedGroups();
      this.match = pattern.matcher(new MeteredText(at, text, size));
    } catch (PatternSyntaxException e) {
      throw at.error("This is not a valid regular expression.");
    } catch (StackOverflowError e) {
      throw tooLarge();
    }
  }

  private Failure tooLarge() {
    return new UncatchableFailure(
        at,
        "This regular expression is too complex: the limit is 10,000 characters with its repeats"
            + " written out.");
  }

  /** At least the pattern's length with its repeats written out, which is how it is compiled. */
  private static long size(String source) {
    long size = source.length();
    Matcher repeat = REPEAT.matcher(source);
    while (size <= Limits.REGEX_SIZE && repeat.find()) {
      long count = Math.max(1, Long.parseLong(repeat.group(1)));
      boolean ofGroup =
          source.startsWith(")", repeat.start() - 1)
              || source.startsWith("\\E", repeat.start() - 2);
      size = ofGroup ? size * count : size + count;
    }
    return size;
  }

  // Go skips an empty match that touches the previous one.
  private boolean next() {
    try {
      while (match.find()) {
        EvaluationLimit.spend(at, 1L + match.groupCount());
        if (match.end() != lastEnd) {
          lastEnd = match.end();
          return true;
        }
      }
      return false;
    } catch (StackOverflowError e) {
      throw tooLarge();
    }
  }

  private static List<Expr> matches(FunctionArguments in, int most) {
    RegexFunctions search = new RegexFunctions(in.at(), in.text(0), in.text(1));
    if (!search.names.isEmpty() && search.names.size() != search.match.groupCount()) {
      throw in.at().error("Name all of the pattern's groups, or none.");
    }
    List<Expr> found = new ArrayList<>();
    while (found.size() < most && search.next()) {
      found.add(search.captures());
    }
    return found;
  }

  private Expr captures() {
    if (!names.isEmpty()) {
      Map<String, Expr> members = new TreeMap<>();
      names.forEach((name, index) -> members.put(name, group(index)));
      return HclValues.object(at, members);
    }
    return match.groupCount() == 0
        ? group(0)
        : new Expr.Tuple(
            at, IntStream.rangeClosed(1, match.groupCount()).mapToObj(this::group).toList());
  }

  private Expr group(int index) {
    String text = match.group(index);
    return text == null ? HclValues.none(at) : HclValues.of(at, text);
  }

  static String replace(SourcePosition at, String text, String pattern, String replacement) {
    RegexFunctions search = new RegexFunctions(at, pattern, text);
    StringBuilder result = new StringBuilder();
    int copied = 0;
    while (search.next()) {
      result.append(text, copied, search.match.start());
      search.expand(replacement, result);
      copied = search.match.end();
    }
    return result.append(text, copied, text.length()).toString();
  }

  private void expand(String replacement, StringBuilder result) {
    EvaluationLimit.spend(at, replacement.length());
    Matcher reference = REFERENCE.matcher(replacement);
    int copied = 0;
    while (reference.find()) {
      String name = reference.group(1) != null ? reference.group(1) : reference.group(2);
      result
          .append(replacement, copied, reference.start())
          .append(name == null ? "$" : captured(name));
      EvaluationLimit.allowText(at, result.length());
      copied = reference.end();
    }
    result.append(replacement, copied, replacement.length());
  }

  private String captured(String name) {
    int index =
        name.matches("0|[1-9][0-9]{0,8}") ? Integer.parseInt(name) : names.getOrDefault(name, -1);
    return index < 0 || index > match.groupCount()
        ? ""
        : Objects.requireNonNullElse(match.group(index), "");
  }

  /** Text that charges for each character that is read, since a search may read it many times. */
  private record MeteredText(SourcePosition at, String text, long patternSize)
      implements CharSequence {
    @Override
    public char charAt(int index) {
      EvaluationLimit.spend(at, 1 + patternSize / 64);
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
