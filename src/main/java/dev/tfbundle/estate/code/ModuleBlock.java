package dev.tfbundle.estate.code;

import dev.tfbundle.estate.sources.CheckedModuleSource;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A {@code module} block as it is written. Its source and version may still have to be computed.
 */
public record ModuleBlock(
    String name, SourcePosition at, Map<String, BodyItem> arguments, boolean isEmbeddedStack) {
  public ModuleBlock(String name, SourcePosition at, Map<String, BodyItem> arguments) {
    this(name, at, arguments, false);
  }

  public ModuleCall resolve(Core core, ModuleEvaluationScope scope) {
    BodyItem written = arguments.get("source");
    if (written == null) {
      throw at.error("This module has no \"source\".");
    }
    CheckedModuleSource source =
        known(written, computed(written, core, scope), CheckedModuleSource::ofSource);
    CheckedModuleSource version = version(core, scope);
    return written
        .value()
        .at()
        .locate(() -> ModuleCall.of(name, written.at(), source, version, core));
  }

  private @Nullable CheckedModuleSource version(Core core, ModuleEvaluationScope scope) {
    BodyItem written = arguments.get("version");
    Expr value = written == null ? null : computed(written, core, scope);
    if (written == null || value == null || value.isNull()) {
      return null;
    }
    CheckedModuleSource version = known(written, value, CheckedModuleSource::ofVersion);
    if (!version.withheld()) {
      // Parsed here too, so that a fault is shown at the version's own line.
      written.value().at().locate(() -> new LooseConstraints(version.text(), true));
    }
    return version;
  }

  private static CheckedModuleSource known(
      BodyItem item,
      Expr value,
      BiFunction<SourcePosition, Expr, Optional<CheckedModuleSource>> reader) {
    SourcePosition at = item.value().at();
    Optional<CheckedModuleSource> text = reader.apply(at, value);
    if (text.isEmpty() && value instanceof Expr.Unknown unknown) {
      throw at.error(
          MessageText.quote(item.key())
              + " cannot be known: "
              + unknown.cause()
              + " ("
              + unknown.at()
              + ")");
    }
    return text.orElseThrow();
  }

  private static Expr computed(BodyItem item, Core core, ModuleEvaluationScope scope) {
    Expr expression = ModuleEvaluationScope.expression(item.value());
    if (expression instanceof Expr.Literal) {
      return EnvironmentValueTracker.asWritten((Expr.Literal) item.value());
    }
    SourcePosition at = item.value().at();
    if (!core.computesSources()) {
      throw at.error(
          MessageText.quote(item.key())
              + " is not a literal, and "
              + core
              + " takes only a plain string. Computing it needs OpenTofu 1.8 or Terraform 1.15.");
    }
    Expr value = at.locate(() -> scope.evaluate(expression));
    // A fault in the value is shown at this line, and not where a secret may have been written.
    return value instanceof Expr.Literal text
        ? new Expr.Literal(at, text.kind(), text.text(), text.fromEnvironment())
        : value;
  }
}
