package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.Values;
import dev.tfbundle.terraform.hcl.functions.Hcl4j;
import java.util.List;
import java.util.Optional;

/** Evaluates operators. Types are checked here, and HCL4j does the logic. */
final class Operators {
  private Operators() {}

  static Expr apply(Expr.Operation operation, EvaluationFrame frame) {
    String symbol = operation.operator();
    SourcePosition at = operation.at();
    Expr first = frame.value(operation.operands().get(0));
    if (first instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    if (symbol.equals("?")) {
      return frame.value(operation.operands().get(Values.bool(first) ? 1 : 2));
    }
    if (operation.operands().size() == 1) {
      return symbol.equals("!")
          ? Values.of(at, !Values.bool(first))
          : Values.of(at, Values.number(first).negate());
    }
    Expr second = frame.value(operation.operands().get(1));
    Optional<Expr> unknown = Values.unknownIn(new Expr.Tuple(at, List.of(first, second)), true);
    if (unknown.isPresent()) {
      return unknown.get();
    }
    return switch (symbol) {
      case "==", "!=" ->
          Values.of(at, Values.plain(first).equals(Values.plain(second)) == symbol.equals("=="));
      case "&&", "||" ->
          Hcl4j.run(
              at, "var.a0 " + symbol + " var.a1", List.of(Values.bool(first), Values.bool(second)));
      case "<" -> Values.of(at, compare(first, second) < 0);
      case "<=" -> Values.of(at, compare(first, second) <= 0);
      case ">" -> Values.of(at, compare(first, second) > 0);
      case ">=" -> Values.of(at, compare(first, second) >= 0);
      default ->
          Values.of(at, Arithmetic.apply(at, symbol, Values.number(first), Values.number(second)));
    };
  }

  private static int compare(Expr first, Expr second) {
    return Values.number(first).compareTo(Values.number(second));
  }
}
