package dev.tfbundle.terraform.hcl;

import com.bertramlabs.plugins.hcl4j.HCLParser;
import com.bertramlabs.plugins.hcl4j.HCLParserException;
import java.io.IOException;
import java.util.List;

/**
 * HCL4j with its data lookups removed. It sees only text of ours; users' values go in as variables.
 */
final class Hcl4j extends HCLParser {
  Hcl4j() {
    dataLookupRegistry.clear();
    Functions.CORRECTIONS.forEach((name, function) -> registerFunction(name, function::apply));
  }

  /** Evaluates an expression over {@code var.a0}, {@code var.a1} and so on. */
  Expr run(Position at, String expression, List<Object> operands) {
    variables.clear();
    for (int i = 0; i < operands.size(); i++) {
      setVariable("a" + i, operands.get(i));
    }
    Object value;
    try {
      value = parse("result = " + expression + "\n").get("result");
    } catch (HCLParserException | IOException | RuntimeException e) {
      throw at.error("This expression cannot be evaluated with these values.");
    }
    return Values.literal(at, value);
  }
}
