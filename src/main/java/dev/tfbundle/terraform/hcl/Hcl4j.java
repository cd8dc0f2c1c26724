package dev.tfbundle.terraform.hcl;

import com.bertramlabs.plugins.hcl4j.HCLParser;
import com.bertramlabs.plugins.hcl4j.HCLParserException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HCL4j with its data lookups removed. It sees only text of ours; users' values go in as variables.
 */
final class Hcl4j extends HCLParser {
  private static final ThreadLocal<Hcl4j> ENGINE = ThreadLocal.withInitial(Hcl4j::new);
  private static final int STEPS_PER_RUN = 20;
  private static final double LARGEST_EXACT = 0x1p53;
  private static final MathContext RELIABLE_DIGITS = new MathContext(15);

  private Hcl4j() {
    dataLookupRegistry.clear();
  }

  /** Evaluates an expression over {@code var.a0}, {@code var.a1} and so on. */
  static Expr run(Position at, String expression, List<Object> operands) {
    Budget.spend(at, STEPS_PER_RUN);
    Object value = ENGINE.get().compute(at, expression, operands);
    if (value instanceof String text) {
      return Values.of(at, text);
    }
    if (value instanceof Boolean truth) {
      return Values.of(at, truth);
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      BigDecimal decimal = BigDecimal.valueOf(exact(at, number));
      // Binary fractions leave noise in the last digits, as in 0.1 + 0.2.
      return Values.of(at, number % 1 == 0 ? decimal : decimal.round(RELIABLE_DIGITS));
    }
    throw at.error("This expression has no value.");
  }

  /** HCL4j computes in doubles, which would round a larger whole number. */
  static double exact(Position at, double number) {
    if (Math.abs(number) >= LARGEST_EXACT) {
      throw new Refusal(at, "This number is too large to compute with: the limit is 2^53.");
    }
    return number;
  }

  private @Nullable Object compute(Position at, String expression, List<Object> operands) {
    for (int i = 0; i < operands.size(); i++) {
      setVariable("a" + i, operands.get(i));
    }
    try {
      return parse("result = " + expression + "\n").get("result");
    } catch (HCLParserException | IOException | RuntimeException e) {
      throw at.error("This expression cannot be evaluated with these values.");
    } finally {
      variables.clear();
    }
  }
}
