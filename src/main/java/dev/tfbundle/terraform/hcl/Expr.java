package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Text;
import java.util.List;
import java.util.function.Function;

/** An expression's syntax tree. Forms that nothing here evaluates are kept as {@link Other}. */
public sealed interface Expr {
  Position at();

  /** A string, number or boolean, as text. */
  record Literal(Position at, Kind kind, String text) implements Expr {}

  /** The type of a literal. */
  enum Kind {
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  /** A list in square brackets. */
  record Tuple(Position at, List<Expr> items) implements Expr {}

  /** A file, a block's contents or an object. Repeated keys are all kept, in order. */
  record Body(Position at, List<Item> items) implements Expr {
    public List<Item> named(String key) {
      return items.stream().filter(item -> item.key().equals(key)).toList();
    }
  }

  /** A string with interpolations. */
  record Template(Position at, List<Expr> parts) implements Expr {}

  /** A bare name, such as the {@code var} of {@code var.x}. */
  record Name(Position at, String name) implements Expr {}

  /** {@code target.key} or {@code target[key]}. */
  record Access(Position at, Expr target, Expr key) implements Expr {}

  /** A function call. */
  record Call(Position at, String function, List<Expr> arguments) implements Expr {}

  /** A unary or binary operator, or {@code ?} with its three operands. */
  record Operation(Position at, String operator, List<Expr> operands) implements Expr {}

  /** Valid syntax that is only skipped; {@code what} names it. */
  record Other(Position at, String what) implements Expr {}

  /** The text of a literal; {@code role} names the value in the error otherwise. */
  default String string(String role) {
    if (!(this instanceof Literal literal) || literal.kind() == Kind.NULL) {
      boolean computed =
          !(this instanceof Tuple || this instanceof Body || this instanceof Literal);
      throw at().error(
              Words.quote(role)
                  + (computed
                      ? " is not a literal: it must be a plain string, with no variables or"
                          + " functions."
                      : " must be a string."));
    }
    if (literal.text().indexOf(Text.UNDECODABLE) >= 0) {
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
