package dev.tfbundle.terraform.hcl.functions;

import com.bertramlabs.plugins.hcl4j.HCLParser;
import com.bertramlabs.plugins.hcl4j.HCLParserException;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * HCL4j with its data lookups removed. It sees only text of ours; users' values go in as variables.
 */
public final class Hcl4j extends HCLParser {
  private static final ThreadLocal<Hcl4j> ENGINE = ThreadLocal.withInitial(Hcl4j::new);
  private static final int STEPS_PER_RUN = 20;

  private Hcl4j() {
    dataLookupRegistry.clear();
  }

  /** Evaluates a condition over {@code var.a0}, {@code var.a1} and so on. */
  public static Expr run(SourcePosition at, String expression, List<Object> operands) {
    EvaluationLimit.spend(at, STEPS_PER_RUN);
    Object value = ENGINE.get().compute(at, expression, operands);

    if (value instanceof Boolean truth) {
      return HclValues.of(at, truth);
    }

    throw at.error("This expression has no value.");
  }

  private @Nullable Object compute(SourcePosition at, String expression, List<Object> operands) {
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
