package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.evaluation.EvaluationScope;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The functions that look at files. Confined code gets an unknown value for any out of its reach.
 */
record TerragruntFileFunctions(TerragruntConfig config, boolean confined, int depth) {
  static Expr unreachableError(SourcePosition at) {
    return new Expr.Unknown(
        at,
        "downloaded code reads no hidden file, no state, and no file outside its package and the"
            + " directory being bundled");
  }

  Expr findInParents(TerragruntFunctionArguments arguments) {
    String name = arguments.values().isEmpty() ? "" : arguments.text(0);
    for (Path directory = config.setting.directory().getParent();
        directory != null;
        directory = directory.getParent()) {
      Path place =
          name.isEmpty()
              ? tree().unitFile(directory)
              : StackFileTree.resolve(arguments.at(), directory, "./" + name);
      // A plain name is looked for all the way up, so that a fallback is not wrongly taken.
      if (isOutOfReach(place) && (!Disk.parent(place).equals(directory) || tree().exists(place))) {
        return unreachableError(arguments.at());
      }
      if (tree().exists(place)) {
        return TerragruntValues.path(arguments.at(), place);
      }
    }
    return arguments
        .optional(1)
        .orElseThrow(
            () ->
                name.isEmpty()
                    ? new MissingFileFailure(arguments.at(), "terragrunt.hcl")
                    : MissingFileFailure.of(arguments));
  }

  Expr readConfig(TerragruntFunctionArguments arguments) {
    SourcePosition at = arguments.at();
    Path place = StackFileTree.resolve(at, config.setting.directory(), arguments.text(0));
    if (Files.isDirectory(tree().real(place))) {
      place = tree().unitFile(place);
    }
    if (isOutOfReach(place)) {
      return unreachableError(at);
    }
    if (!tree().exists(place)) {
      return arguments.optional(1).orElseThrow(() -> MissingFileFailure.of(arguments));
    }
    if (place.endsWith(StackFileTree.VALUES_FILE)) {
      return config.values(at, Disk.parent(place), confined);
    }
    config.evaluation.count(at, place, depth);
    if (place.endsWith(StackFileTree.STACK_FILE)) {
      return new Expr.Unknown(at, "a stack file is not read as a value here");
    }
    TerragruntConfig read = config.evaluation.config(place, confined, depth + 1);
    return new MergedTerragruntConfig(read, read.confined).asValue(at);
  }

  Expr readVariables(TerragruntFunctionArguments arguments) {
    return reading(arguments, config.setting.directory(), file -> asJson(arguments.at(), file));
  }

  private Expr asJson(SourcePosition at, Path file) {
    if (Disk.name(file).endsWith("json")) {
      return content(at, file);
    }
    Expr encoded = new Expr.Call(at, "jsonencode", List.of(tree().files().body(file)));
    return new Evaluator((where, name) -> Optional.empty()).evaluate(encoded);
  }

  Expr read(TerragruntFunctionArguments arguments) {
    return reading(arguments, base(), file -> content(arguments.at(), file));
  }

  Expr exists(TerragruntFunctionArguments arguments) {
    Path place = place(arguments, base());
    if (isOutOfReach(place)) {
      return unreachableError(arguments.at());
    }
    return new Expr.Literal(
        arguments.at(), Expr.Kind.BOOLEAN, Boolean.toString(tree().exists(place)));
  }

  Expr template(TerragruntFunctionArguments arguments) {
    Expr variables = arguments.get(1);
    return reading(
        arguments,
        base(),
        file -> {
          boolean downloaded = confined || tree().isDownloaded(file);
          TerragruntFunctions functions = new TerragruntFunctions(config, downloaded, depth + 1);
          Expr shown = downloaded ? EnvironmentValueTracker.withhold(variables) : variables;
          return new Evaluator(new TemplateScope(shown, functions))
              .evaluate(HclReader.template(tree().files().source(file)));
        });
  }

  private record TemplateScope(Expr variables, TerragruntFunctions functions)
      implements EvaluationScope {
    @Override
    public Optional<Expr> name(SourcePosition at, String name) {
      return variables instanceof Expr.Unknown unknown
          ? Optional.of(unknown.derived())
          : TerragruntValues.member(variables, name);
    }

    @Override
    public Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
      return Optional.of(functions.call(call, arguments));
    }
  }

  private Expr reading(
      TerragruntFunctionArguments arguments, Path base, Function<Path, Expr> reader) {
    Path place = place(arguments, base);
    if (isOutOfReach(place)) {
      return unreachableError(arguments.at());
    }
    if (!tree().exists(place)) {
      throw MissingFileFailure.of(arguments);
    }
    config.evaluation.count(arguments.at(), place, depth);
    return reader.apply(tree().real(place));
  }

  private Path place(TerragruntFunctionArguments arguments, Path base) {
    String path = arguments.text(0);
    return path.startsWith("~/")
        ? StackFileTree.resolve(
            arguments.at(), config.evaluation.environment.home(), path.substring(2))
        : StackFileTree.resolve(arguments.at(), base, path);
  }

  /** Terraform's functions start from the file that calls them, even when it is included. */
  private Path base() {
    return Disk.parent(config.setting.place());
  }

  private boolean isOutOfReach(Path place) {
    return confined && !tree().isOpenToAll(tree().real(place));
  }

  private StackFileTree tree() {
    return config.evaluation.tree;
  }

  /** Checked here, since a later error would blame the file that holds the call. */
  private Expr content(SourcePosition at, Path file) {
    String text = tree().files().text(file);
    if (text.indexOf(TextDecoder.UNDECODABLE) >= 0) {
      throw at.error(tree().files().name(file) + " is not valid UTF-8. Save that file as UTF-8.");
    }
    return TerragruntValues.string(at, text);
  }
}
