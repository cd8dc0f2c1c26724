package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** A function: how many arguments it takes, how much of them must be known, and what it does. */
record HclFunction(
    String name, int fewest, int most, Needs needs, Function<FunctionArguments, Expr> body) {
  static final int MANY = Integer.MAX_VALUE;

  /** The result is unknown unless this much of each argument is known. */
  enum Needs {
    NOTHING,
    SHAPE,
    EVERYTHING
  }

  static HclFunction strict(
      String name, int fewest, int most, Function<FunctionArguments, Expr> body) {
    return new HclFunction(name, fewest, most, Needs.EVERYTHING, body);
  }

  /** Leaves its arguments' members alone, so they may be lazy or unknown. */
  static HclFunction shallow(
      String name, int fewest, int most, Function<FunctionArguments, Expr> body) {
    return new HclFunction(name, fewest, most, Needs.SHAPE, body);
  }

  /** Deals with unknown arguments itself. */
  static HclFunction lenient(
      String name, int fewest, int most, Function<FunctionArguments, Expr> body) {
    return new HclFunction(name, fewest, most, Needs.NOTHING, body);
  }

  Expr call(SourcePosition at, List<Expr> arguments) {
    if (arguments.size() < fewest || arguments.size() > most) {
      String count =
          most == MANY
              ? "at least " + MessageText.count(fewest, "argument")
              : (fewest == most ? "" : fewest + " to ") + MessageText.count(most, "argument");
      throw at.error(name + " takes " + count + ".");
    }
    for (Expr argument : needs == Needs.NOTHING ? List.<Expr>of() : arguments) {
      Optional<Expr> unknown = HclValues.unknownIn(argument, needs == Needs.EVERYTHING);
      if (unknown.isPresent()) {
        return unknown.get();
      }
    }
    Expr result = body.apply(new FunctionArguments(at, arguments));
    // The others hand on members of their arguments, which keep their own marks.
    boolean computes =
        needs == Needs.EVERYTHING || (most == 1 && arguments.get(0) instanceof Expr.Literal);
    return computes ? EnvironmentValueTracker.inherit(at, arguments, result) : result;
  }
}
