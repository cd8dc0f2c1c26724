package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.functions.Hcl4j;
import java.util.List;
import java.util.Optional;

/** Evaluates operators. Types are checked here, and HCL4j does the logic. */
final class HclOperators {
  private HclOperators() {}

  static Expr apply(Expr.Operation operation, EvaluationFrame frame) {
    String symbol = operation.operator();
    SourcePosition at = operation.at();
    Expr first = frame.value(operation.operands().get(0));
    if (first instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    if (symbol.equals("?")) {
      return frame.value(operation.operands().get(HclValues.bool(first) ? 1 : 2));
    }
    if (operation.operands().size() == 1) {
      return symbol.equals("!")
          ? HclValues.of(at, !HclValues.bool(first))
          : HclValues.of(at, HclValues.number(first).negate());
    }
    Expr second = frame.value(operation.operands().get(1));
    Optional<Expr> unknown = HclValues.unknownIn(new Expr.Tuple(at, List.of(first, second)), true);
    if (unknown.isPresent()) {
      return unknown.get();
    }
    return switch (symbol) {
      case "==", "!=" ->
          HclValues.of(
              at, HclValues.plain(first).equals(HclValues.plain(second)) == symbol.equals("=="));
      case "&&", "||" ->
          Hcl4j.run(
              at,
              "var.a0 " + symbol + " var.a1",
              List.of(HclValues.bool(first), HclValues.bool(second)));
      case "<" -> HclValues.of(at, compare(first, second) < 0);
      case "<=" -> HclValues.of(at, compare(first, second) <= 0);
      case ">" -> HclValues.of(at, compare(first, second) > 0);
      case ">=" -> HclValues.of(at, compare(first, second) >= 0);
      default ->
          HclValues.of(
              at, Arithmetic.apply(at, symbol, HclValues.number(first), HclValues.number(second)));
    };
  }

  private static int compare(Expr first, Expr second) {
    return HclValues.number(first).compareTo(HclValues.number(second));
  }
}
