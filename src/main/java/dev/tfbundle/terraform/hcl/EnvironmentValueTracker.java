package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tracks which parts of a value came from environment variables, and withholds such values from
 * downloaded code.
 *
 * <p>The user's own code is not hostile, so only its text is tracked, and not what a condition
 * selects. Downloaded code could leak a secret through conditions, one character at a time. So it
 * gets an unknown value, which it can pass on or put in a template, and can compute nothing from.
 */
public final class EnvironmentValueTracker {
  private static final String NOT_SHOWN = "downloaded code is not shown ";

  private static final Pattern UNSET = Pattern.compile("the environment variable (.*) is not set");

  /** The characters of a literal, {@code end} excluded, that came from one variable. */
  public record Span(int start, int end, String variable) {
    public Span shifted(int by) {
      return new Span(start + by, end + by, variable);
    }
  }

  private EnvironmentValueTracker() {}

  /** The value, with every string and number in it marked as coming from this variable. */
  public static Expr from(String variable, Expr value) {
    return map(
        value, literal -> marked(literal, List.of(new Span(0, literal.text().length(), variable))));
  }

  /** What reading a variable gives when it is not set, and has no default. */
  public static Expr unset(SourcePosition at, String variable) {
    return new Expr.Unknown(
        at, "the environment variable " + MessageText.quote(variable) + " is not set");
  }

  /** The quoted name of the variable, if an unknown value has this cause because it is not set. */
  public static Optional<String> unsetVariable(String cause) {
    return Optional.of(UNSET.matcher(cause)).filter(Matcher::matches).map(found -> found.group(1));
  }

  /** The value as downloaded code may see it. Lazy members stay lazy. */
  public static Expr withhold(Expr value) {
    return map(
        value,
        literal ->
            literal.fromEnvironment().isEmpty()
                ? literal
                : new Expr.Unknown(
                    literal.at(),
                    NOT_SHOWN + literal.fromEnvironment().get(0).variable(),
                    literal));
  }

  /** Whether this is a withheld value itself, unchanged. */
  public static boolean isWithheld(Expr value) {
    return value instanceof Expr.Unknown unknown && unknown.partial() instanceof Expr.Literal;
  }

  /** Whether this is unknown because it was computed from a withheld value. */
  public static boolean dependsOnWithheld(Expr.Unknown value) {
    return value.cause().startsWith(NOT_SHOWN);
  }

  /** The real text of a withheld value, or of a template whose only unknown parts are withheld. */
  public static Optional<Expr.Literal> reveal(Expr.Unknown value) {
    StringBuilder text = new StringBuilder();
    List<Span> spans = new ArrayList<>();
    for (Expr piece : HclValues.pieces(value)) {
      Expr known = piece instanceof Expr.Unknown unknown ? unknown.partial() : piece;
      if (!(known instanceof Expr.Literal literal)) {
        return Optional.empty();
      }
      literal.fromEnvironment().forEach(span -> spans.add(span.shifted(text.length())));
      text.append(literal.text());
    }
    return Optional.of(new Expr.Literal(value.at(), Expr.Kind.STRING, text.toString(), spans));
  }

  /** The text for a message, with $NAME in place of what came from a variable. */
  public static String masked(Expr.Literal literal) {
    StringBuilder shown = new StringBuilder();
    int done = 0;
    for (Span span :
        literal.fromEnvironment().stream().sorted(Comparator.comparingInt(Span::start)).toList()) {
      if (span.start() >= done) {
        shown.append(literal.text(), done, span.start()).append('$').append(span.variable());
      }
      done = Math.max(done, span.end());
    }
    return shown.append(literal.text().substring(done)).toString();
  }

  /** Each text in a value that came from the environment, with its variable. */
  public static Map<String, String> textsIn(Expr value) {
    Map<String, String> texts = new LinkedHashMap<>();
    for (Expr piece : HclValues.pieces(value)) {
      forEachLiteral(
          piece,
          literal -> {
            for (Span span : literal.fromEnvironment()) {
              texts.put(literal.text().substring(span.start(), span.end()), span.variable());
            }
          });
    }
    return texts;
  }

  /**
   * Marks a function's result. If it repeats what its arguments had from the environment, as {@code
   * format} does, those parts are marked. If it changes any of that, the whole result is.
   */
  public static Expr inherit(SourcePosition at, List<Expr> arguments, Expr result) {
    Map<String, String> texts = textsIn(new Expr.Tuple(at, arguments));
    if (texts.isEmpty()) {
      return result;
    }
    Map<String, String> changed = new LinkedHashMap<>(texts);
    forEachLiteral(result, literal -> changed.keySet().removeIf(literal.text()::contains));
    return changed.isEmpty()
        ? map(result, literal -> marked(literal, occurrences(texts, literal.text())))
        : from(changed.values().iterator().next(), result);
  }

  /** A literal of a generated file, marked where it holds what the environment put in that file. */
  public static Expr asWritten(Expr.Literal literal) {
    Map<String, String> texts = literal.at().file().fromEnvironment();
    if (texts.isEmpty() || !literal.fromEnvironment().isEmpty()) {
      return literal;
    }
    // One variable may hold many literals, such as a whole tfvars file.
    for (Map.Entry<String, String> text : texts.entrySet()) {
      if (text.getKey().contains('"' + literal.text() + '"')) {
        return from(text.getValue(), literal);
      }
    }
    return marked(literal, occurrences(texts, literal.text()));
  }

  /** A boolean, a null or an empty string holds no secret. */
  private static Expr marked(Expr.Literal literal, List<Span> spans) {
    boolean isText = literal.kind() == Expr.Kind.STRING || literal.kind() == Expr.Kind.NUMBER;
    return isText && !literal.text().isEmpty() ? literal.with(spans) : literal;
  }

  private static List<Span> occurrences(Map<String, String> texts, String whole) {
    List<Span> spans = new ArrayList<>();
    texts.forEach(
        (text, variable) -> {
          for (int at = whole.indexOf(text); at >= 0; at = whole.indexOf(text, at + 1)) {
            spans.add(new Span(at, at + text.length(), variable));
          }
        });
    return spans;
  }

  private static void forEachLiteral(Expr value, Consumer<Expr.Literal> action) {
    Expr known = HclValues.force(value);
    if (known instanceof Expr.Literal literal) {
      action.accept(literal);
    } else if (known instanceof Expr.Tuple tuple) {
      tuple.items().forEach(item -> forEachLiteral(item, action));
    } else if (known instanceof Expr.Body body) {
      body.items().forEach(item -> forEachLiteral(item.value(), action));
    }
  }

  private static Expr map(Expr value, Function<Expr.Literal, Expr> change) {
    return EvaluationLimit.nested(value.at(), () -> mapParts(value, change));
  }

  private static Expr mapParts(Expr value, Function<Expr.Literal, Expr> change) {
    if (value instanceof Expr.Literal literal) {
      return change.apply(literal);
    }
    if (value instanceof Expr.Lazy lazy) {
      return new Expr.Lazy(lazy.at(), () -> map(HclValues.force(lazy), change));
    }
    if (value instanceof Expr.Tuple tuple) {
      return new Expr.Tuple(tuple.at(), mapAll(tuple.items(), change), tuple.isSet());
    }
    if (value instanceof Expr.Template template) {
      return new Expr.Template(template.at(), mapAll(template.parts(), change));
    }
    if (value instanceof Expr.Body body) {
      return new Expr.Body(
          body.at(),
          body.items().stream()
              .map(item -> new BodyItem(item.at(), item.key(), map(item.value(), change)))
              .toList());
    }
    if (value instanceof Expr.Unknown unknown && unknown.partial() != null && !isWithheld(value)) {
      return new Expr.Unknown(unknown.at(), unknown.cause(), map(unknown.partial(), change));
    }
    return value;
  }

  private static List<Expr> mapAll(List<Expr> values, Function<Expr.Literal, Expr> change) {
    return values.stream().map(value -> map(value, change)).toList();
  }
}
