package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Computes the values of expressions in a scope. One thread uses it at a time. */
public final class Evaluator {
  /** Gives an unknown value for a part of a template that fails, or nothing to let it fail. */
  public interface Recovery {
    Recovery NONE = failure -> Optional.empty();

    Optional<Expr.Unknown> from(Failure failure);
  }

  private final EvaluationFrame top;

  public Evaluator(EvaluationScope scope) {
    this.top = new EvaluationFrame(scope);
  }

  /** Knows only {@code var.NAME}. A variable's value is asked for only when it is used. */
  public Evaluator(Map<String, Supplier<Expr>> variables) {
    this((at, name) -> name.equals("var") ? Optional.of(lazily(at, variables)) : Optional.empty());
  }

  private static Expr lazily(SourcePosition at, Map<String, Supplier<Expr>> variables) {
    Map<String, Expr> members = new LinkedHashMap<>();
    variables.forEach((name, value) -> members.put(name, new Expr.Lazy(at, value)));
    return HclValues.object(at, members);
  }

  /** The whole value: only literals, tuples, bodies and unknowns remain. */
  public Expr evaluate(Expr expr) {
    return EvaluationLimit.nested(expr.at(), () -> HclValues.deep(top.value(expr)));
  }

  /** The value, whose members may still be lazy. */
  public Expr shallow(Expr expr) {
    return top.value(expr);
  }

  /** A string's value, in which a part that fails spoils none of the text around it. */
  public Expr interpolate(Expr string, Recovery recovery) {
    List<Expr> parts = List.of(HclValues.of(string.at(), ""), string);
    return top.recovering(recovery).value(new Expr.Template(string.at(), parts));
  }

  /** A string's text, with the placeholder for each part that is unknown. */
  public String render(Expr template, String placeholder) {
    return render(template, unknown -> placeholder);
  }

  /** The same, with a placeholder that depends on the part. */
  public String render(Expr template, Function<Expr.Unknown, String> placeholder) {
    StringBuilder text = new StringBuilder();
    for (Expr piece : HclValues.pieces(shallow(template))) {
      text.append(
          piece instanceof Expr.Unknown unknown
              ? placeholder.apply(unknown)
              : HclValues.text(piece));
    }
    return text.toString();
  }
}
