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
final class Budget {
  private static final ThreadLocal<Budget> CURRENT = ThreadLocal.withInitial(Budget::new);
  private static final int CHARACTERS_PER_STEP = 32;

  private final Set<Memo> underWay = new HashSet<>();
  private int depth;
  private long steps;

  private Budget() {}

  /** Runs a step one level further down. */
  static <T> T nested(Position at, Supplier<T> step) {
    Budget budget = CURRENT.get();
    budget.depth++;
    try {
      if (budget.depth > Limits.EVALUATION_DEPTH) {
        throw new Refusal(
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

  static Expr once(Position at, Memo member, Supplier<Expr> step) {
    Set<Memo> underWay = CURRENT.get().underWay;
    if (!underWay.add(member)) {
      throw new Refusal(at, "This value depends on itself. Break the cycle.");
    }
    try {
      return nested(at, step);
    } finally {
      underWay.remove(member);
    }
  }

  static void spend(Position at, long steps) {
    Budget budget = CURRENT.get();
    if (budget.depth == 0) {
      return;
    }
    budget.steps += steps;
    if (budget.steps > Limits.EVALUATION_STEPS) {
      throw new Refusal(
          at,
          "Evaluating this takes more than the limit of "
              + String.format(Locale.ROOT, "%,d", Limits.EVALUATION_STEPS)
              + " steps. Simplify it.");
    }
  }

  static void spendOnText(Position at, long length) {
    spend(at, length / CHARACTERS_PER_STEP);
  }

  /** Called before a string grows to this length. */
  static void allowText(Position at, long length) {
    if (length > Limits.COMPUTED_CHARACTERS) {
      throw new Refusal(
          at,
          "This string is too long: the limit is "
              + String.format(Locale.ROOT, "%,d", Limits.COMPUTED_CHARACTERS)
              + " characters.");
    }
  }
}
