package dev.tfbundle.terraform.hcl;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Words;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reduces an expression to literals. Names and types are checked here, and HCL4j is then handed one
 * operation at a time, since on whole expressions it guesses where it should fail.
 */
public final class Evaluator {
  private static final List<String> NUMERIC = List.of("<", "<=", ">", ">=", "+", "*", "/", "%");

  private final Map<String, Supplier<Expr>> variables;
  private @Nullable Hcl4j engine;

  /** A variable's value is asked for only when it is used. */
  public Evaluator(Map<String, Supplier<Expr>> variables) {
    this.variables = variables;
  }

  public Expr evaluate(Expr expr) {
    return evaluate(expr, 0);
  }

  private Expr evaluate(Expr expr, int depth) {
    if (depth > Limits.NESTING) {
      throw expr.at().nestedTooDeep();
    }
    Function<List<Expr>, List<Expr>> each =
        all -> all.stream().map(inner -> evaluate(inner, depth + 1)).toList();
    if (expr instanceof Expr.Tuple tuple) {
      return new Expr.Tuple(expr.at(), each.apply(tuple.items()));
    }
    if (expr instanceof Expr.Body body) {
      return new Expr.Body(
          expr.at(),
          body.items().stream()
              .map(item -> new Item(item.at(), item.key(), evaluate(item.value(), depth + 1)))
              .toList());
    }
    if (expr instanceof Expr.Template template) {
      return template(expr.at(), each.apply(template.parts()));
    }
    if (expr instanceof Expr.Access access) {
      return access(access, depth);
    }
    if (expr instanceof Expr.Call call) {
      return Functions.call(engine(), call, each.apply(call.arguments()));
    }
    if (expr instanceof Expr.Operation operation) {
      return operation(operation, depth);
    }
    if (expr instanceof Expr.Name name) {
      throw expr.at()
          .error(
              "Unknown name "
                  + Words.quote(name.name())
                  + ". Put a string in quotes, or use a variable as var.NAME.");
    }
    if (expr instanceof Expr.Other other) {
      throw expr.at().error(other.what() + " is not supported in a bundle config.");
    }
    return expr;
  }

  private Expr template(Position at, List<Expr> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    List<Object> texts = parts.stream().<Object>map(Values::text).toList();
    return engine()
        .run(
            at,
            IntStream.range(0, parts.size())
                .mapToObj(i -> "${var.a" + i + "}")
                .collect(joining("", "\"", "\"")),
            texts);
  }

  private Expr access(Expr.Access access, int depth) {
    String key = Values.text(evaluate(access.key(), depth + 1));
    if (access.target() instanceof Expr.Name name && name.name().equals("var")) {
      Supplier<Expr> value = variables.get(key);
      if (value == null) {
        throw access
            .at()
            .error(
                "The variable "
                    + Words.quote(key)
                    + " is not declared. "
                    + Words.suggest(key, variables.keySet()));
      }
      return value.get();
    }
    Expr target = evaluate(access.target(), depth + 1);
    Optional<Expr> found = Optional.empty();
    if (target instanceof Expr.Body body) {
      found = body.named(key).stream().map(Item::value).reduce((first, second) -> second);
    } else if (target instanceof Expr.Tuple tuple && key.matches("[0-9]{1,9}")) {
      found = tuple.items().stream().skip(Integer.parseInt(key)).findFirst();
    }
    return found.orElseThrow(
        () -> access.key().at().error("There is no element " + Words.quote(key) + " here."));
  }

  private Expr operation(Expr.Operation operation, int depth) {
    String symbol = operation.operator();
    Position at = operation.at();
    Expr first = evaluate(operation.operands().get(0), depth + 1);
    if (symbol.equals("?")) {
      // HCL4j picks the branch; the other one is never evaluated, as in Terraform.
      Expr branch =
          engine().run(at, "var.a0 ? var.a1 : var.a2", List.of(Values.bool(first), "1", "2"));
      return evaluate(operation.operands().get(Integer.parseInt(Values.text(branch))), depth + 1);
    }
    if (operation.operands().size() == 1) {
      return symbol.equals("!")
          ? engine().run(at, "var.a0 == var.a1", List.of(Values.bool(first), false))
          : subtract(at, 0, Values.number(first));
    }
    Expr second = evaluate(operation.operands().get(1), depth + 1);
    if (symbol.equals("-")) {
      return subtract(at, Values.number(first), Values.number(second));
    }
    Function<Expr, Object> convert = Values::plain;
    if (NUMERIC.contains(symbol)) {
      convert = Values::number;
    } else if (symbol.equals("&&") || symbol.equals("||")) {
      convert = Values::bool;
    }
    return engine()
        .run(
            at,
            "var.a0 " + symbol + " var.a1",
            List.of(convert.apply(first), convert.apply(second)));
  }

  // HCL4j cannot read a minus sign between two names.
  private Expr subtract(Position at, double left, double right) {
    return engine().run(at, "var.a0 + var.a1", List.of(left, -right));
  }

  // Loaded on first use: most configs have no expression at all.
  private Hcl4j engine() {
    if (engine == null) {
      engine = new Hcl4j();
    }
    return engine;
  }
}
