package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads HCL 2 expressions. Inside brackets ({@code enclosed}) a line end is only a blank. */
final class ExpressionParser {
  private static final Pattern NUMBER = Pattern.compile("[0-9]+(?:\\.[0-9]+)?(?:[eE][+-]?[0-9]+)?");
  private static final Pattern DIGITS = Pattern.compile("[0-9]+");
  private static final Pattern FOR = Pattern.compile("for\\s+(?=[\\p{L}_])");

  /** Loosest first. Within a level the longer symbols come first. */
  private static final List<List<String>> PRECEDENCE =
      List.of(
          List.of("||"),
          List.of("&&"),
          List.of("==", "!="),
          List.of(">=", "<=", ">", "<"),
          List.of("+", "-"),
          List.of("*", "/", "%"));

  private static final String OPERATOR_STARTS =
      PRECEDENCE.stream().flatMap(List::stream).collect(Collectors.joining());

  private final SourceCursor in;
  private final TemplateParser templates;
  private final Function<SourcePosition, Expr> objects;

  private final Supplier<ElementCollector<Expr>> tuples;

  ExpressionParser(
      SourceCursor in,
      TemplateParser templates,
      Function<SourcePosition, Expr> objects,
      Supplier<ElementCollector<Expr>> tuples) {
    this.tuples = tuples;
    this.in = in;
    this.templates = templates;
    this.objects = objects;
  }

  /** Reads one expression and the blanks after it. */
  Expr expression(boolean enclosed) {
    in.descend();
    Expr result = binary(0, enclosed);
    if (in.take("?")) {
      Expr whenTrue = expression(enclosed);
      in.expect(":", "\":\" and the value for false");
      result =
          new Expr.Operation(result.at(), "?", List.of(result, whenTrue, expression(enclosed)));
    }
    in.ascend();
    return result;
  }

  private Expr binary(int loosest, boolean enclosed) {
    Expr left = unary(enclosed);
    if (OPERATOR_STARTS.indexOf(in.peek()) < 0) {
      return left;
    }
    for (int level = PRECEDENCE.size() - 1; level >= loosest; level--) {
      for (String symbol = operator(level); symbol != null; symbol = operator(level)) {
        left = new Expr.Operation(left.at(), symbol, List.of(left, binary(level + 1, enclosed)));
      }
    }
    return left;
  }

  private @Nullable String operator(int level) {
    for (String symbol : PRECEDENCE.get(level)) {
      if (in.take(symbol)) {
        return symbol;
      }
    }
    return null;
  }

  private Expr unary(boolean enclosed) {
    in.skip(enclosed);
    if (in.peek() != '!' && in.peek() != '-') {
      return accesses(primary(enclosed), enclosed);
    }
    SourcePosition at = in.position();
    String symbol = String.valueOf(in.next());
    in.descend();
    Expr operand = unary(enclosed);
    in.ascend();
    return new Expr.Operation(at, symbol, List.of(operand));
  }

  private Expr accesses(Expr target, boolean enclosed) {
    Expr result = target;
    for (in.skip(enclosed); in.peek() == '[' || seesDot(); in.skip(enclosed)) {
      boolean bracket = in.next() == '[';
      in.skip(bracket || enclosed);
      if (in.take("*")) {
        result = new Expr.Splat(target.at(), result, afterSplat(bracket, enclosed));
      } else if (bracket) {
        result = new Expr.Access(target.at(), result, expression(true));
        close("]");
      } else {
        result = attribute(result);
      }
    }
    return result;
  }

  private boolean seesDot() {
    return in.peek() == '.' && !in.sees("...");
  }

  private Expr attribute(Expr target) {
    SourcePosition at = in.position();
    return new Expr.Access(
        target.at(),
        target,
        new Expr.Literal(at, Expr.Kind.STRING, in.take(DIGITS).orElseGet(() -> in.name(false))));
  }

  /** What is taken from each element: all that follows {@code [*]}, but only names after a dot. */
  private Expr afterSplat(boolean bracket, boolean enclosed) {
    Expr each = new Expr.Name(in.position(), Expr.Splat.ITEM);
    if (bracket) {
      close("]");
      in.descend();
      each = accesses(each, enclosed);
      in.ascend();
      return each;
    }
    for (in.skip(enclosed); seesDot() && !in.sees(".*"); in.skip(enclosed)) {
      in.next();
      in.skip(enclosed);
      each = attribute(each);
    }
    return each;
  }

  private Expr primary(boolean enclosed) {
    SourcePosition at = in.position();
    if (in.peek() == '"') {
      return templates.quoted();
    }
    if (in.sees("<<")) {
      return templates.heredoc();
    }
    if (in.take("(")) {
      Expr inner = expression(true);
      close(")");
      return inner;
    }
    if (in.take("[")) {
      return startsFor()
          ? forExpression(at, "]")
          : new Expr.Tuple(at, commaSeparated(at, "]", tuples.get()));
    }
    if (in.take("{")) {
      return startsFor() ? forExpression(at, "}") : objects.apply(at);
    }
    if (in.seesName()) {
      return nameOrCall(at, enclosed);
    }
    String number = in.take(NUMBER).orElseThrow(() -> in.unexpected("a value"));
    return new Expr.Literal(at, Expr.Kind.NUMBER, number);
  }

  private Expr nameOrCall(SourcePosition at, boolean enclosed) {
    StringBuilder qualified = new StringBuilder(in.name(false));
    while (in.take("::")) {
      qualified.append("::").append(in.name(false));
    }
    String name = qualified.toString();
    in.skip(enclosed);
    if (in.take("(")) {
      return new Expr.Call(at, name, commaSeparated(at, ")", new ElementCollector<>(null)));
    }
    return switch (name) {
      case "true", "false" -> new Expr.Literal(at, Expr.Kind.BOOLEAN, name);
      case "null" -> new Expr.Literal(at, Expr.Kind.NULL, name);
      default -> new Expr.Name(at, name);
    };
  }

  private List<Expr> commaSeparated(
      SourcePosition opened, String closer, ElementCollector<Expr> items) {
    for (in.skip(true); !in.take(closer); in.skip(true)) {
      if (in.atEnd()) {
        throw opened.error("This is never closed with \"" + closer + "\".");
      }
      int start = in.offset();
      Expr item = expression(true);
      items.add(
          closer.equals(")") && in.take("...") ? new Expr.Expanded(item.at(), item) : item,
          start,
          in.offset());
      in.skip(true);
      if (!in.take(",") && !in.sees(closer) && !in.atEnd()) {
        throw in.unexpected("a comma or \"" + closer + "\"");
      }
    }
    return items.list();
  }

  private boolean startsFor() {
    in.skip(true);
    return in.sees("for") && in.take(FOR).isPresent();
  }

  private Expr forExpression(SourcePosition at, String closer) {
    Expr.Loop loop = templates.loopHeader();
    in.expect(":", "\":\"");
    Expr key = null;
    if (closer.equals("}")) {
      key = expression(true);
      in.expect("=>", "\"=>\"");
    }
    Expr value = expression(true);
    boolean grouped = key != null && in.take("...");
    in.skip(true);
    Expr condition = in.takeKeyword("if") ? expression(true) : null;
    close(closer);
    return new Expr.For(at, loop, key, value, condition, grouped);
  }

  private void close(String closer) {
    in.skip(true);
    in.expect(closer, '"' + closer + '"');
  }
}
