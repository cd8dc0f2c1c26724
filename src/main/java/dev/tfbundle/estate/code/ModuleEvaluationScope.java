package dev.tfbundle.estate.code;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.evaluation.EvaluationScope;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What one call of a module can refer to before anything is planned: locals and variables. */
public final class ModuleEvaluationScope implements EvaluationScope {
  /** The values that a module's variables are given from outside. */
  interface Inputs {
    Optional<Expr> valueOf(String variable);

    /** Completes "The variable has no value. ...". */
    String advice(String variable);
  }

  private final ModuleRequirements config;
  private final String path;
  private final Inputs inputs;
  private final boolean downloaded;
  private final Map<String, Expr> names = new HashMap<>();
  private @Nullable Evaluator evaluator;

  /** For the user's own code. */
  public ModuleEvaluationScope(ModuleRequirements config, String path, Inputs inputs) {
    this(config, path, inputs, false);
  }

  public ModuleEvaluationScope(
      ModuleRequirements config, String path, Inputs inputs, boolean downloaded) {
    this.downloaded = downloaded;
    this.config = config;
    this.path = path;
    this.inputs = inputs;
  }

  /** In a JSON file a template is still a plain string. */
  static Expr expression(Expr value) {
    if (!value.at().file().name().endsWith(".json")) {
      return value;
    }
    if (value instanceof Expr.Tuple tuple) {
      return new Expr.Tuple(
          value.at(), tuple.items().stream().map(ModuleEvaluationScope::expression).toList());
    }
    if (value instanceof Expr.Body body) {
      return new Expr.Body(
          value.at(),
          body.items().stream()
              .map(item -> new BodyItem(item.at(), item.key(), expression(item.value())))
              .toList());
    }
    return value instanceof Expr.Literal text && text.text().matches("(?s).*[$%]\\{.*")
        ? HclReader.expression(value.at(), text.text())
        : value;
  }

  Expr evaluate(Expr expression) {
    return evaluator().evaluate(expression);
  }

  /** The arguments of one of this module's calls, for the module that it calls. */
  public Inputs argumentsOf(ModuleBlock call) {
    return new Inputs() {
      @Override
      public Optional<Expr> valueOf(String variable) {
        return Optional.ofNullable(call.arguments().get(variable))
            .map(ModuleEvaluationScope.this::valueOf);
      }

      @Override
      public String advice(String variable) {
        return "Pass it at " + call.at() + ", or give it a default.";
      }
    };
  }

  private Expr valueOf(BodyItem item) {
    return evaluator().shallow(expression(item.value()));
  }

  // Made on first use: most modules compute nothing.
  private Evaluator evaluator() {
    if (evaluator == null) {
      evaluator = new Evaluator(this);
    }
    return evaluator;
  }

  @Override
  public Optional<Expr> name(SourcePosition at, String name) {
    return Optional.of(names.computeIfAbsent(name, unused -> members(at, name)));
  }

  private Expr members(SourcePosition at, String name) {
    List<BodyItem> members = new ArrayList<>();
    switch (name) {
      case "local" ->
          config
              .locals()
              .forEach(
                  (key, item) ->
                      members.add(
                          new BodyItem(at, key, new Expr.Lazy(item.at(), () -> valueOf(item)))));
      case "var" ->
          config
              .variables()
              .forEach(
                  (key, settings) ->
                      members.add(
                          new BodyItem(
                              at, key, new Expr.Lazy(at, () -> variable(at, key, settings)))));
      case "path" ->
          Map.of("module", path, "root", ".")
              .forEach(
                  (key, text) ->
                      members.add(
                          new BodyItem(at, key, new Expr.Literal(at, Expr.Kind.STRING, text))));
      default -> {
        return new Expr.Unknown(at, MessageText.quote(name) + " has no value before a plan");
      }
    }
    Expr object = new Expr.Body(at, members);
    // A local may be the user's too, in a file that Terragrunt generates.
    return downloaded ? EnvironmentValueTracker.withhold(object) : object;
  }

  private Expr variable(SourcePosition at, String name, Map<String, BodyItem> settings) {
    if (isSet(settings.get("sensitive"), "true") || isSet(settings.get("ephemeral"), "true")) {
      return new Expr.Unknown(at, "the variable " + MessageText.quote(name) + " is sensitive");
    }
    Optional<Expr> given =
        inputs
            .valueOf(name)
            .filter(value -> !value.isNull() || !isSet(settings.get("nullable"), "false"));
    BodyItem fallback = settings.get("default");
    if (given.isEmpty() && fallback == null) {
      // Unknown and not an error, so that try() cannot turn it into a wrong source.
      return new Expr.Unknown(
          at, "the variable " + MessageText.quote(name) + " has no value. " + inputs.advice(name));
    }
    Expr value =
        given.isPresent() ? given.get() : evaluator().shallow(requireNonNull(fallback).value());
    BodyItem type = settings.get("type");
    return type == null ? value : new VariableTypes(evaluator()).convert(value, type.value());
  }

  private static boolean isSet(@Nullable BodyItem setting, String value) {
    return setting != null
        && setting.value() instanceof Expr.Literal literal
        && literal.text().equals(value);
  }

  @Override
  public Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
    return Optional.of(
        new Expr.Unknown(
            call.at(),
            "the function " + MessageText.quote(call.function()) + " is not evaluated here"));
  }
}
