package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.Optional;

/** The names, and the functions beyond the built-in ones, that expressions may use. */
public interface EvaluationScope {
  /** The value of a bare name, such as {@code local}. Its members may be lazy. */
  Optional<Expr> name(SourcePosition at, String name);

  /**
   * Calls a function that is not built in. The arguments are fully evaluated, and may be unknown.
   */
  default Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
    return Optional.empty();
  }
}
