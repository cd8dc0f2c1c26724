package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Works out the files that a unit's generate blocks write. */
final class GenerateBlocks {
  private static final Pattern READ_BY_CORE = Pattern.compile(".*\\.(tf|tofu|tfvars)(\\.json)?");

  private GenerateBlocks() {}

  static List<TerragruntUnit.Generated> of(MergedTerragruntConfig unit) {
    List<TerragruntUnit.Generated> files = new ArrayList<>();
    for (MergedTerragruntConfig.Block block : unit.labelled("generate").values()) {
      file(block).ifPresent(files::add);
    }
    backend(unit).ifPresent(files::add);
    return files;
  }

  private static Optional<TerragruntUnit.Generated> file(MergedTerragruntConfig.Block block) {
    SourcePosition at = block.body().at();
    Expr disabled = block.get("disable");
    if (block.body().isNull()
        || (TerragruntValues.isTrue(disabled)
            && !TerragruntValues.is(block.get("if_disabled"), "remove"))) {
      return Optional.empty();
    }
    Expr name = block.get("path");
    if (name instanceof Expr.Unknown unknown) {
      return Optional.of(
          new TerragruntUnit.Generated(
              at,
              "(unknown)",
              null,
              "what is generated cannot be known: " + TerragruntValues.why(unknown),
              false));
    }
    String path = name.string("path").replaceFirst("^(\\./)+", "");
    if (!READ_BY_CORE.matcher(path).matches()) {
      return Optional.empty();
    }
    if (TerragruntValues.isTrue(disabled)) {
      return Optional.of(blank(at, path));
    }
    Expr contents =
        TerragruntValues.member(block.body(), "contents")
            .orElseThrow(() -> at.error("This generate block has no contents. Add them."));
    Evaluator evaluator = block.owner().evaluator();
    Expr value = evaluator.interpolate(contents, MissingFileFailure::behind);
    GenerateBlockText text =
        GenerateBlockText.of(path, evaluator.render(value, GenerateBlocks::gapFor));
    if (text.doubt().equals(GenerateBlockText.WITHHELD_CALL)) {
      throw at.error(
          "Downloaded code may not write a value from the environment into the address of a"
              + " generated module call. If it is no secret, pass it as a literal.");
    }
    Map<String, String> fromEnvironment =
        textsFromEnvironment(value, block.owner().evaluation.environment);
    SourceFile content = text.content() == null ? null : text.content().holding(fromEnvironment);
    Expr ifExists = block.get("if_exists");
    String doubt = text.doubt();
    if (disabled instanceof Expr.Unknown unknown) {
      doubt = "whether it is disabled cannot be known: " + TerragruntValues.why(unknown);
    } else if (ifExists instanceof Expr.Unknown unknown) {
      doubt = "whether it replaces a file cannot be known: " + TerragruntValues.why(unknown);
    } else if (!doubt.isEmpty() && value instanceof Expr.Unknown unknown) {
      doubt += "; of its first unknown value, " + TerragruntValues.why(unknown);
    }
    boolean replaces =
        TerragruntValues.is(ifExists, "overwrite")
            || TerragruntValues.is(ifExists, "overwrite_terragrunt");
    return Optional.of(new TerragruntUnit.Generated(at, path, content, doubt, replaces));
  }

  /** A backend needs no provider, so its file matters only when it takes the place of another. */
  private static Optional<TerragruntUnit.Generated> backend(MergedTerragruntConfig unit) {
    Optional<MergedTerragruntConfig.Block> state = unit.setting("remote_state", "generate");
    if (state.isEmpty()) {
      return Optional.empty();
    }
    MergedTerragruntConfig.Block block =
        new MergedTerragruntConfig.Block(state.get().owner(), state.get().get("generate"));
    return TerragruntValues.is(block.get("if_exists"), "overwrite")
            && block.get("path") instanceof Expr.Literal path
            && READ_BY_CORE.matcher(path.text()).matches()
        ? Optional.of(blank(block.body().at(), path.text()))
        : Optional.empty();
  }

  private static TerragruntUnit.Generated blank(SourcePosition at, String path) {
    return new TerragruntUnit.Generated(
        at,
        path,
        GenerateBlockText.of(path, path.endsWith(".json") ? "{}" : "").content(),
        "",
        true);
  }

  private static String gapFor(Expr.Unknown value) {
    return EnvironmentValueTracker.dependsOnWithheld(value)
        ? GenerateBlockText.WITHHELD
        : GenerateBlockText.GAP;
  }

  /** With each variable's own value, since parsing the file undoes what jsonencode escaped. */
  private static Map<String, String> textsFromEnvironment(Expr value, Environment environment) {
    Map<String, String> texts = EnvironmentValueTracker.textsIn(value);
    for (String variable : List.copyOf(texts.values())) {
      environment.get(variable).ifPresent(text -> texts.put(text, variable));
    }
    return texts;
  }
}
