package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.TextDecoder;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An expression's syntax tree, or a value: a literal, tuple, body, unknown or lazy member. */
public sealed interface Expr {
  SourcePosition at();

  /** A string, number or boolean, as text. */
  public record Literal(
      SourcePosition at, Kind kind, String text, List<EnvironmentValueTracker.Span> fromEnvironment)
      implements Expr {
    public Literal(SourcePosition at, Kind kind, String text) {
      this(at, kind, text, List.of());
    }

    public Literal with(List<EnvironmentValueTracker.Span> spans) {
      return new Literal(at, kind, text, spans);
    }
  }

  /** The type of a literal. */
  enum Kind {
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  /** A list in square brackets, or a set, whose items are their own keys in a loop. */
  record Tuple(SourcePosition at, List<Expr> items, boolean isSet) implements Expr {
    public Tuple(SourcePosition at, List<Expr> items) {
      this(at, items, false);
    }
  }

  /** A file, a block's contents or an object. Repeated keys are all kept, in order. */
  record Body(SourcePosition at, List<BodyItem> items) implements Expr {
    public List<BodyItem> named(String key) {
      return items.stream().filter(item -> item.key().equals(key)).toList();
    }
  }

  /** A string with interpolations. */
  record Template(SourcePosition at, List<Expr> parts) implements Expr {}

  /** A bare name, such as the {@code var} of {@code var.x}. */
  record Name(SourcePosition at, String name) implements Expr {}

  /** {@code target.key} or {@code target[key]}. */
  record Access(SourcePosition at, Expr target, Expr key) implements Expr {}

  /** A function call. */
  record Call(SourcePosition at, String function, List<Expr> arguments) implements Expr {}

  /** A unary or binary operator, or {@code ?} with its three operands. */
  record Operation(SourcePosition at, String operator, List<Expr> operands) implements Expr {}

  /** A last argument followed by three dots. */
  record Expanded(SourcePosition at, Expr list) implements Expr {}

  /** An object constructor with a computed key. */
  record Pairs(SourcePosition at, List<Expr> keys, List<Expr> values) implements Expr {}

  /** {@code source[*].x}: {@code each} is evaluated with {@link #ITEM} naming each element. */
  public record Splat(SourcePosition at, Expr source, Expr each) implements Expr {
    public static final String ITEM = "*";
  }

  /** The {@code key, value in collection} of a loop. The key's name is empty if there is none. */
  record Loop(String key, String value, Expr collection) {}

  /** A {@code for} expression. With a key it makes an object, and otherwise a tuple. */
  record For(
      SourcePosition at,
      Loop loop,
      @Nullable Expr key,
      Expr value,
      @Nullable Expr condition,
      boolean grouped)
      implements Expr {}

  /** A template's {@code if} directive. */
  record IfText(SourcePosition at, Expr condition, List<Expr> whenTrue, List<Expr> whenFalse)
      implements Expr {}

  /** A template's {@code for} directive. */
  record ForText(SourcePosition at, Loop loop, List<Expr> parts) implements Expr {}

  /**
   * A value that cannot be known; {@code cause} never quotes a value. The evaluator keeps what is
   * certain of it in {@code partial}: a template's text, some of a merged object's members, or a
   * literal that {@link EnvironmentValueTracker} withholds.
   */
  record Unknown(SourcePosition at, String cause, @Nullable Expr partial) implements Expr {
    public Unknown(SourcePosition at, String cause) {
      this(at, cause, null);
    }

    /** An unknown that was computed from this one, so that nothing of it is certain. */
    public Unknown derived() {
      return new Unknown(at, cause);
    }

    @Override
    public String toString() {
      return at + ": " + cause;
    }
  }

  /** A member that is computed once, when it is first reached. The supplier gives a value. */
  record Lazy(SourcePosition at, Supplier<Expr> value) implements Expr {
    public Lazy(SourcePosition at, Supplier<Expr> value) {
      this.at = at;
      this.value = new LazyValue(at, value);
    }
  }

  /** The text of a literal; {@code role} names the value in the error otherwise. */
  default String string(String role) {
    if (!(this instanceof Literal literal) || literal.kind() == Kind.NULL) {
      boolean computed =
          !(this instanceof Tuple || this instanceof Body || this instanceof Literal);
      throw at().error(
              MessageText.quote(role)
                  + (computed
                      ? " is not a literal: it must be a plain string, with no variables or"
                          + " functions."
                      : " must be a string."));
    }
    if (literal.text().indexOf(TextDecoder.UNDECODABLE) >= 0) {
      throw at().error("This string is not valid UTF-8. Save the file as UTF-8.");
    }
    return literal.text();
  }

  default <T> T parse(String role, Function<String, T> parser) {
    String text = string(role);
    return at().locate(() -> parser.apply(text));
  }

  /** A list's items, or else this one value. */
  default List<Expr> oneOrMany() {
    return this instanceof Tuple tuple ? tuple.items() : List.of(this);
  }

  default boolean isNull() {
    return this instanceof Literal literal && literal.kind() == Kind.NULL;
  }
}
