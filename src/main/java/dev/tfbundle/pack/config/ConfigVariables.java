package dev.tfbundle.pack.config;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * A config's {@code variable} blocks, with their values from flags, the environment or defaults.
 */
final class ConfigVariables {
  private static final String ENVIRONMENT_PREFIX = "BUNDLE_VAR_";

  private ConfigVariables() {}

  static Evaluator evaluator(
      List<BodyItem> blocks,
      Map<String, String> flags,
      Environment environment,
      Problems problems) {
    Map<String, Supplier<Expr>> values = new TreeMap<>();
    for (BodyItem block : blocks) {
      for (BodyItem variable : block.children()) {
        ConfigKeys keys =
            new ConfigKeys(
                variable.children(), List.of("default", "type", "description"), problems);
        Optional<String> given =
            Optional.ofNullable(flags.get(variable.key()))
                .or(() -> environment.get(ENVIRONMENT_PREFIX + variable.key()));
        Supplier<Expr> value = () -> value(variable, keys, given);
        Supplier<Expr> marked =
            () -> EnvironmentValueTracker.from(ENVIRONMENT_PREFIX + variable.key(), value.get());
        boolean fromEnvironment = given.isPresent() && !flags.containsKey(variable.key());
        if (values.put(variable.key(), fromEnvironment ? marked : value) != null) {
          problems.add(
              variable
                  .at()
                  .error(
                      "The variable " + MessageText.quote(variable.key()) + " is declared twice."));
        }
      }
    }
    for (String name : flags.keySet()) {
      if (!values.containsKey(name)) {
        problems.add(
            "-var sets "
                + MessageText.quote(name)
                + ", which the config does not declare. "
                + MessageText.suggest(name, values.keySet()));
      }
    }
    return new Evaluator(values);
  }

  private static Expr value(BodyItem variable, ConfigKeys keys, Optional<String> given) {
    String name = variable.key();
    Evaluator constants = new Evaluator(Map.of());
    Optional<Expr> fallback =
        variable.children().stream()
            .filter(item -> item.key().equalsIgnoreCase("default"))
            .map(BodyItem::value)
            .findFirst();
    if (given.isEmpty() && fallback.isEmpty()) {
      throw variable
          .at()
          .error(
              "The variable "
                  + MessageText.quote(name)
                  + " has no value. Pass -var "
                  + name
                  + "=VALUE, set "
                  + ENVIRONMENT_PREFIX
                  + name
                  + ", or give it a default.");
    }
    if (given.isEmpty()) {
      return constants.evaluate(fallback.orElseThrow());
    }
    // A value is plain text unless the variable's type or default says that it is something else.
    Optional<BodyItem> type = keys.last("type");
    boolean isString =
        type.isPresent()
            ? namesStringType(type.get().value())
            : fallback.map(constants::evaluate).map(ConfigVariables::standsForText).orElse(true);
    if (isString) {
      return new Expr.Literal(variable.at(), Expr.Kind.STRING, given.get());
    }
    SourceFile assignment =
        new SourceFile("<value of var." + name + ">", "value = " + given.get(), false);
    return constants.evaluate(
        HclReader.parse(assignment, HclDialect.BUNDLE_CONFIG).items().get(0).value());
  }

  private static boolean namesStringType(Expr type) {
    return (type instanceof Expr.Name name && name.name().equals("string"))
        || (type instanceof Expr.Literal literal && literal.text().equals("string"));
  }

  private static boolean standsForText(Expr value) {
    return value instanceof Expr.Literal literal && literal.kind() != Expr.Kind.BOOLEAN;
  }
}
