package dev.tfbundle.estate.code;

import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A root module's variables, from its tfvars files, else the environment, else Terragrunt's inputs.
 */
public final class RootModuleVariables implements ModuleEvaluationScope.Inputs {
  private static final String PREFIX = "TF_VAR_";

  private final ModuleRequirements config;
  private final SortedMap<String, Supplier<SourceFile>> files;
  private final Environment environment;
  private final @Nullable TerragruntUnit unit;

  public RootModuleVariables(
      ModuleRequirements config,
      SortedMap<String, Supplier<SourceFile>> files,
      Environment environment) {
    this(config, files, environment, null);
  }

  public RootModuleVariables(
      ModuleRequirements config,
      SortedMap<String, Supplier<SourceFile>> files,
      Environment environment,
      @Nullable TerragruntUnit unit) {
    this.config = config;
    this.files = files;
    this.environment = environment;
    this.unit = unit;
  }

  @Override
  public Optional<Expr> valueOf(String variable) {
    return fromFiles(variable)
        .or(() -> fromEnvironment(variable))
        .or(() -> unit == null ? Optional.empty() : unit.input(variable));
  }

  @Override
  public String advice(String variable) {
    return "Set it in terraform.tfvars or " + PREFIX + variable + ", or give it a default.";
  }

  private Optional<Expr> fromFiles(String variable) {
    List<String> names = new ArrayList<>(List.of("terraform.tfvars", "terraform.tfvars.json"));
    files.keySet().stream()
        .filter(name -> name.matches("[^/]*\\.auto\\.tfvars(\\.json)?"))
        .forEach(names::add);
    Optional<Expr> last = Optional.empty();
    for (String name : names) {
      Supplier<SourceFile> file = files.get(name);
      if (file != null) {
        for (BodyItem item : HclReader.parseLeanly(file.get()).named(variable)) {
          last = Optional.of(item.value());
        }
      }
    }
    return last.map(RootModuleVariables::constant);
  }

  private Optional<Expr> fromEnvironment(String variable) {
    String text = environment.variables().get(PREFIX + variable);
    if (text == null) {
      return Optional.empty();
    }
    SourceFile assignment = new SourceFile(PREFIX + variable, "value = " + text + "\n", true);
    SourcePosition at = new SourcePosition(assignment, 0);

    BodyItem type = config.variables().getOrDefault(variable, Map.of()).get("type");
    boolean isText =
        type == null
            || (type.value() instanceof Expr.Name name && !name.name().matches("any|list|map"))
            || (type.value() instanceof Expr.Literal word
                && word.text().matches("string|number|bool"));
    Expr value =
        isText
            ? new Expr.Literal(at, Expr.Kind.STRING, text)
            : constant(HclReader.parse(assignment, HclDialect.TERRAFORM).items().get(0).value());
    return Optional.of(EnvironmentValueTracker.from(PREFIX + variable, value));
  }

  private static Expr constant(Expr value) {
    return new Evaluator((at, name) -> Optional.empty()).evaluate(value);
  }
}
