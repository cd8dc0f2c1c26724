package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Text;
import dev.tfbundle.terraform.hcl.EnvironmentValues;
import dev.tfbundle.terraform.hcl.Evaluator;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Hcl;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.hcl.Scope;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The functions that look at files. Confined code gets an unknown value for any out of its reach.
 */
record FileFunctions(Config config, boolean confined, int depth) {
  static Expr outOfReach(Position at) {
    return new Expr.Unknown(
        at,
        "downloaded code reads no hidden file, no state, and no file outside its package and the"
            + " directory being bundled");
  }

  Expr findInParents(Arguments arguments) {
    String name = arguments.values().isEmpty() ? "" : arguments.text(0);
    for (Path directory = config.setting.directory().getParent();
        directory != null;
        directory = directory.getParent()) {
      Path place =
          name.isEmpty()
              ? tree().unitFile(directory)
              : Tree.resolve(arguments.at(), directory, "./" + name);
      // A plain name is looked for all the way up, so that a fallback is not wrongly taken.
      if (isOutOfReach(place) && (!Disk.parent(place).equals(directory) || tree().exists(place))) {
        return outOfReach(arguments.at());
      }
      if (tree().exists(place)) {
        return Exprs.path(arguments.at(), place);
      }
    }
    return arguments
        .optional(1)
        .orElseThrow(
            () ->
                name.isEmpty()
                    ? new MissingFile(arguments.at(), "terragrunt.hcl")
                    : MissingFile.of(arguments));
  }

  Expr readConfig(Arguments arguments) {
    Position at = arguments.at();
    Path place = Tree.resolve(at, config.setting.directory(), arguments.text(0));
    if (Files.isDirectory(tree().real(place))) {
      place = tree().unitFile(place);
    }
    if (isOutOfReach(place)) {
      return outOfReach(at);
    }
    if (!tree().exists(place)) {
      return arguments.optional(1).orElseThrow(() -> MissingFile.of(arguments));
    }
    if (place.endsWith(Tree.VALUES_FILE)) {
      return config.values(at, Disk.parent(place), confined);
    }
    config.evaluation.count(at, place, depth);
    if (place.endsWith(Tree.STACK_FILE)) {
      return new Expr.Unknown(at, "a stack file is not read as a value here");
    }
    Config read = config.evaluation.config(place, confined, depth + 1);
    return new Merged(read, read.confined).asValue(at);
  }

  Expr readVariables(Arguments arguments) {
    return reading(arguments, config.setting.directory(), file -> asJson(arguments.at(), file));
  }

  private Expr asJson(Position at, Path file) {
    if (Disk.name(file).endsWith("json")) {
      return content(at, file);
    }
    Expr encoded = new Expr.Call(at, "jsonencode", List.of(tree().files().body(file)));
    return new Evaluator((where, name) -> Optional.empty()).evaluate(encoded);
  }

  Expr read(Arguments arguments) {
    return reading(arguments, base(), file -> content(arguments.at(), file));
  }

  Expr exists(Arguments arguments) {
    Path place = place(arguments, base());
    if (isOutOfReach(place)) {
      return outOfReach(arguments.at());
    }
    return new Expr.Literal(
        arguments.at(), Expr.Kind.BOOLEAN, Boolean.toString(tree().exists(place)));
  }

  Expr template(Arguments arguments) {
    Expr variables = arguments.get(1);
    return reading(
        arguments,
        base(),
        file -> {
          boolean downloaded = confined || tree().isDownloaded(file);
          TerragruntFunctions functions = new TerragruntFunctions(config, downloaded, depth + 1);
          Expr shown = downloaded ? EnvironmentValues.withhold(variables) : variables;
          return new Evaluator(new TemplateScope(shown, functions))
              .evaluate(Hcl.template(tree().files().source(file)));
        });
  }

  private record TemplateScope(Expr variables, TerragruntFunctions functions) implements Scope {
    @Override
    public Optional<Expr> name(Position at, String name) {
      return variables instanceof Expr.Unknown unknown
          ? Optional.of(unknown.derived())
          : Exprs.member(variables, name);
    }

    @Override
    public Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
      return Optional.of(functions.call(call, arguments));
    }
  }

  private Expr reading(Arguments arguments, Path base, Function<Path, Expr> reader) {
    Path place = place(arguments, base);
    if (isOutOfReach(place)) {
      return outOfReach(arguments.at());
    }
    if (!tree().exists(place)) {
      throw MissingFile.of(arguments);
    }
    config.evaluation.count(arguments.at(), place, depth);
    return reader.apply(tree().real(place));
  }

  private Path place(Arguments arguments, Path base) {
    String path = arguments.text(0);
    return path.startsWith("~/")
        ? Tree.resolve(arguments.at(), config.evaluation.environment.home(), path.substring(2))
        : Tree.resolve(arguments.at(), base, path);
  }

  /** Terraform's functions start from the file that calls them, even when it is included. */
  private Path base() {
    return Disk.parent(config.setting.place());
  }

  private boolean isOutOfReach(Path place) {
    return confined && !tree().isOpenToAll(tree().real(place));
  }

  private Tree tree() {
    return config.evaluation.tree;
  }

  /** Checked here, since a later error would blame the file that holds the call. */
  private Expr content(Position at, Path file) {
    String text = tree().files().text(file);
    if (text.indexOf(Text.UNDECODABLE) >= 0) {
      throw at.error(tree().files().name(file) + " is not valid UTF-8. Save that file as UTF-8.");
    }
    return Exprs.string(at, text);
  }
}
