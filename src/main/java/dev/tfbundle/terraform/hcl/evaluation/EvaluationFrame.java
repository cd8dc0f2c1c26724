package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import dev.tfbundle.terraform.hcl.functions.HclFunctionRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Evaluates expressions in a scope, with the names that the loops around them have bound. */
final class EvaluationFrame {
  private final EvaluationScope scope;
  private final Map<String, Expr> scopeObjects;
  private final Map<String, Expr> bound;
  private final boolean eager;
  private final Evaluator.Recovery recovery;

  EvaluationFrame(EvaluationScope scope) {
    this(scope, new HashMap<>(), Map.of(), false, Evaluator.Recovery.NONE);
  }

  private EvaluationFrame(
      EvaluationScope scope,
      Map<String, Expr> scopeObjects,
      Map<String, Expr> bound,
      boolean eager,
      Evaluator.Recovery recovery) {
    this.scope = scope;
    this.scopeObjects = scopeObjects;
    this.bound = bound;
    this.eager = eager;
    this.recovery = recovery;
  }

  EvaluationFrame with(String name, Expr value) {
    Map<String, Expr> wider = new HashMap<>(bound);
    wider.put(name, value);
    return new EvaluationFrame(scope, scopeObjects, wider, eager, recovery);
  }

  EvaluationFrame recovering(Evaluator.Recovery other) {
    return new EvaluationFrame(scope, scopeObjects, bound, eager, other);
  }

  /** What stands for a part of a template that failed. */
  Expr.Unknown recover(Failure failure) {
    return recovery.from(failure).orElseThrow(() -> failure);
  }

  /** A value that is not itself lazy, though its members may be. */
  Expr value(Expr expr) {
    return EvaluationLimit.nested(expr.at(), () -> HclValues.force(reduce(expr)));
  }

  /** An object's member, put off until it is reached. */
  Expr member(Expr expr) {
    if (expr instanceof Expr.Literal literal) {
      return EnvironmentValueTracker.asWritten(literal);
    }
    if (expr instanceof Expr.Lazy) {
      return expr;
    }
    return eager ? value(expr) : new Expr.Lazy(expr.at(), () -> value(expr));
  }

  private Expr reduce(Expr expr) {
    if (expr instanceof Expr.Tuple tuple) {
      List<Expr> items = new ArrayList<>();
      for (Expr item : tuple.items()) {
        items.add(value(item));
      }
      return new Expr.Tuple(expr.at(), items, tuple.isSet());
    }
    if (expr instanceof Expr.Body body) {
      EvaluationLimit.spend(expr.at(), body.items().size());
      List<BodyItem> items = new ArrayList<>();
      for (BodyItem item : body.items()) {
        items.add(new BodyItem(item.at(), item.key(), member(item.value())));
      }
      return new Expr.Body(expr.at(), items);
    }
    if (expr instanceof Expr.Pairs pairs) {
      return pairs(pairs);
    }
    if (expr instanceof Expr.Template template) {
      return Interpolation.of(template, this);
    }
    if (expr instanceof Expr.Name name) {
      return name(name);
    }
    if (expr instanceof Expr.Access access) {
      return access(access);
    }
    if (expr instanceof Expr.Call call) {
      return call(call);
    }
    if (expr instanceof Expr.Operation operation) {
      return HclOperators.apply(operation, this);
    }
    if (expr instanceof Expr.For loop) {
      return ForExpressions.collect(loop, this);
    }
    if (expr instanceof Expr.Splat splat) {
      return ForExpressions.splat(splat, this);
    }
    return expr instanceof Expr.Literal literal ? EnvironmentValueTracker.asWritten(literal) : expr;
  }

  private Expr pairs(Expr.Pairs pairs) {
    List<BodyItem> items = new ArrayList<>();
    for (int i = 0; i < pairs.keys().size(); i++) {
      Expr written = pairs.keys().get(i);
      Expr key = value(written);
      if (key instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      items.add(new BodyItem(written.at(), HclValues.text(key), member(pairs.values().get(i))));
    }
    return new Expr.Body(pairs.at(), items);
  }

  private Expr name(Expr.Name name) {
    Expr known = bound.getOrDefault(name.name(), scopeObjects.get(name.name()));
    if (known != null) {
      return known;
    }
    Expr value =
        scope
            .name(name.at(), name.name())
            .orElseThrow(
                () ->
                    new UncatchableFailure(
                        name.at(),
                        "Unknown name "
                            + name.at().quote(name.name())
                            + ". Put a string in quotes, or use a variable as var.NAME."));
    // Kept, so that its lazy members are the same ones at each use.
    if (value instanceof Expr.Body) {
      scopeObjects.put(name.name(), value);
    }
    return value;
  }

  private Expr access(Expr.Access access) {
    Expr target = value(access.target());
    Expr key = value(access.key());
    if (key instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    String text = HclValues.text(key);
    Optional<Expr> found = HclValues.element(target, text);
    if (found.isPresent()) {
      return found.get();
    }
    if (!(access.key() instanceof Expr.Literal)) {
      throw access.key().at().error("There is no element with this key here.");
    }
    if (access.target() instanceof Expr.Name name
        && name.name().equals("var")
        && target instanceof Expr.Body variables) {
      throw access
          .at()
          .error(
              "The variable "
                  + access.at().quote(text)
                  + " is not declared. "
                  + MessageText.suggest(text, HclValues.members(variables).keySet()));
    }
    throw access.key().at().error("There is no element " + access.at().quote(text) + " here.");
  }

  private Expr call(Expr.Call call) {
    String name = call.function();
    if (name.equals("try") || name.equals("can")) {
      return attempt(call);
    }
    List<Expr> arguments = new ArrayList<>();
    for (Expr argument : call.arguments()) {
      if (!(argument instanceof Expr.Expanded expanded)) {
        arguments.add(value(argument));
        continue;
      }
      Expr list = value(expanded.list());
      if (list instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      arguments.addAll(HclValues.list(list));
    }
    Optional<Expr> builtIn = HclFunctionRegistry.call(call, arguments);
    if (builtIn.isPresent()) {
      return builtIn.get();
    }
    // A scope may hand an unknown argument back as its result, which is then not that text.
    arguments.replaceAll(
        argument ->
            argument instanceof Expr.Unknown unknown
                ? unknown.derived()
                : HclValues.deep(argument));
    Expr result =
        scope
            .call(call, arguments)
            .orElseThrow(
                () ->
                    new UncatchableFailure(
                        call.at(),
                        "Unknown function "
                            + call.at().quote(name)
                            + ". "
                            + MessageText.suggest(name, HclFunctionRegistry.names())));
    // The real call fails, so try() and can() go on without it.
    if (eager
        && result instanceof Expr.Unknown unknown
        && unknown.at().equals(call.at())
        && EnvironmentValueTracker.unsetVariable(unknown.cause()).isPresent()) {
      throw call.at().error("This has no value: " + unknown.cause() + ".");
    }
    return result;
  }

  private Expr attempt(Expr.Call call) {
    boolean asks = call.function().equals("can");
    if (call.arguments().isEmpty() || (asks && call.arguments().size() > 1)) {
      throw call.at()
          .error(call.function() + " takes " + (asks ? "" : "at least ") + "1 argument.");
    }
    // Objects that are written here are built at once, so that their faults are caught here.
    EvaluationFrame strict =
        new EvaluationFrame(scope, scopeObjects, bound, true, Evaluator.Recovery.NONE);
    for (Expr argument : call.arguments()) {
      if (argument instanceof Expr.Expanded) {
        throw new UncatchableFailure(
            argument.at(), "Write out the arguments of " + call.function() + ".");
      }
      try {
        Expr value = strict.value(argument);
        if (!asks) {
          return value;
        }
        return HclValues.unknownIn(value, false).orElse(HclValues.of(call.at(), true));
      } catch (Failure failure) {
        if (UncatchableFailure.isBehind(failure)) {
          throw failure;
        }
      }
    }
    if (asks) {
      return HclValues.of(call.at(), false);
    }
    throw call.at().error("Every argument of try fails. Add one that cannot, such as null.");
  }
}
