package dev.tfbundle.terraform.hcl;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Remembers a lazy member's value, whichever evaluator reaches it, and notices a cycle. */
final class LazyValue implements Supplier<Expr> {
  private final SourcePosition at;
  private final Supplier<Expr> source;
  private volatile @Nullable Expr value;

  LazyValue(SourcePosition at, Supplier<Expr> source) {
    this.at = at;
    this.source = source;
  }

  @Override
  public Expr get() {
    Expr known = value;
    if (known == null) {
      known = EvaluationLimit.once(at, this, () -> HclValues.force(source.get()));
      value = known;
    }
    return known;
  }
}
