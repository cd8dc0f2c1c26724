package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Limits;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The work that one outermost evaluation may do. It belongs to the thread, because scopes start
 * further evaluators, and recursion through them must count too.
 */
public final class EvaluationLimit {
  private static final ThreadLocal<EvaluationLimit> CURRENT =
      ThreadLocal.withInitial(EvaluationLimit::new);
  private static final int CHARACTERS_PER_STEP = 32;

  private final Set<LazyValue> underWay = new HashSet<>();
  private int depth;
  private long steps;

  private EvaluationLimit() {}

  /** Runs a step one level further down. */
  public static <T> T nested(SourcePosition at, Supplier<T> step) {
    EvaluationLimit budget = CURRENT.get();
    budget.depth++;
    try {
      if (budget.depth > Limits.EVALUATION_DEPTH) {
        throw new UncatchableFailure(
            at,
            "This is nested more than the limit of " + Limits.EVALUATION_DEPTH + " levels deep.");
      }
      spend(at, 1);
      return step.get();
    } finally {
      if (--budget.depth == 0) {
        budget.steps = 0;
      }
    }
  }

  static Expr once(SourcePosition at, LazyValue member, Supplier<Expr> step) {
    Set<LazyValue> underWay = CURRENT.get().underWay;
    if (!underWay.add(member)) {
      throw new UncatchableFailure(at, "This value depends on itself. Break the cycle.");
    }
    try {
      return nested(at, step);
    } finally {
      underWay.remove(member);
    }
  }

  public static void spend(SourcePosition at, long steps) {
    EvaluationLimit budget = CURRENT.get();
    if (budget.depth == 0) {
      return;
    }
    budget.steps += steps;
    if (budget.steps > Limits.EVALUATION_STEPS) {
      throw new UncatchableFailure(
          at,
          "Evaluating this takes more than the limit of "
              + String.format(Locale.ROOT, "%,d", Limits.EVALUATION_STEPS)
              + " steps. Simplify it.");
    }
  }

  public static void spendOnText(SourcePosition at, long length) {
    spend(at, length / CHARACTERS_PER_STEP);
  }

  /** Called before a string grows to this length. */
  public static void allowText(SourcePosition at, long length) {
    if (length > Limits.COMPUTED_CHARACTERS) {
      throw new UncatchableFailure(
          at,
          "This string is too long: the limit is "
              + String.format(Locale.ROOT, "%,d", Limits.COMPUTED_CHARACTERS)
              + " characters.");
    }
  }
}
