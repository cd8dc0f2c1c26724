package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;

/** Terragrunt's own functions, as one file sees them. Any that is not here has an unknown value. */
record TerragruntFunctions(TerragruntConfig config, boolean confined, int depth) {
  Expr call(Expr.Call call, List<Expr> values) {
    if (!values.isEmpty() && values.get(0) instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    TerragruntFunctionArguments arguments = new TerragruntFunctionArguments(call, values);
    TerragruntFileFunctions files = new TerragruntFileFunctions(config, confined, depth);
    SourcePosition at = call.at();
    Path directory = config.setting.directory();
    Path origin = config.evaluation.origin;
    return switch (call.function()) {
      case "get_terragrunt_dir" -> TerragruntValues.path(at, directory);
      case "get_original_terragrunt_dir" -> TerragruntValues.path(at, origin);
      case "get_parent_terragrunt_dir" -> ofInclude(arguments, parent -> parent);
      case "path_relative_to_include" ->
          ofInclude(arguments, parent -> parent.relativize(directory));
      case "path_relative_from_include" -> ofInclude(arguments, directory::relativize);
      case "get_repo_root" -> ofRepository(at, root -> root);
      case "get_path_from_repo_root" -> ofRepository(at, root -> root.relativize(directory));
      case "get_path_to_repo_root" -> ofRepository(at, directory::relativize);
      case "abspath" ->
          TerragruntValues.path(at, StackFileTree.resolve(at, origin, arguments.text(0)));
      case "get_env" -> variable(arguments);
      case "mark_as_read" -> arguments.get(0);
      case "find_in_parent_folders" -> files.findInParents(arguments);
      case "read_terragrunt_config" -> files.readConfig(arguments);
      case "read_tfvars_file" -> files.readVariables(arguments);
      case "file" -> files.read(arguments);
      case "fileexists" -> files.exists(arguments);
      case "templatefile" -> files.template(arguments);
      default -> new Expr.Unknown(at, call.function() + "() is not run here");
    };
  }

  private Expr ofInclude(TerragruntFunctionArguments arguments, UnaryOperator<Path> answer) {
    SourcePosition at = arguments.at();
    List<TerragruntConfig.Include> includes = config.includes();
    // What a stack file includes is only more of its own text.
    if (includes.isEmpty() || config.setting.place().endsWith(StackFileTree.STACK_FILE)) {
      return TerragruntValues.path(at, answer.apply(Disk.parent(config.setting.place())));
    }
    for (TerragruntConfig.Include include : includes) {
      if (includes.size() == 1 || include.label().equals(arguments.text(0))) {
        return include.path() instanceof Expr.Unknown
            ? include.path()
            : TerragruntValues.path(at, answer.apply(Disk.parent(config.placeOf(include))));
      }
    }
    throw at.error("No include block has this label.");
  }

  private Expr ofRepository(SourcePosition at, UnaryOperator<Path> answer) {
    for (Path root = config.setting.directory(); root != null; root = root.getParent()) {
      if (Files.exists(root.resolve(".git"))) {
        return TerragruntValues.path(at, answer.apply(root));
      }
    }
    return new Expr.Unknown(
        at, "the unit is not in a git repository, so it has no repository root");
  }

  private Expr variable(TerragruntFunctionArguments arguments) {
    SourcePosition at = arguments.at();
    String value = config.evaluation.environment.variables().get(arguments.text(0));
    if (value == null && arguments.optional(1).isPresent()) {
      return asString(arguments.get(1));
    }
    if (confined) {
      return new Expr.Unknown(at, "downloaded code sees no environment variable");
    }
    return value == null
        ? EnvironmentValueTracker.unset(at, arguments.text(0))
        : EnvironmentValueTracker.from(arguments.text(0), TerragruntValues.string(at, value));
  }

  private Expr asString(Expr value) {
    return value instanceof Expr.Literal literal && !value.isNull()
        ? new Expr.Literal(value.at(), Expr.Kind.STRING, literal.text(), literal.fromEnvironment())
        : value;
  }
}
