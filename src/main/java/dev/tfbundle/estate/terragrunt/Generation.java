package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.EnvironmentValues;
import dev.tfbundle.terraform.hcl.Evaluator;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.hcl.SourceFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Works out the files that a unit's generate blocks write. */
final class Generation {
  private static final Pattern READ_BY_CORE = Pattern.compile(".*\\.(tf|tofu|tfvars)(\\.json)?");

  private Generation() {}

  static List<Unit.Generated> of(Merged unit) {
    List<Unit.Generated> files = new ArrayList<>();
    for (Merged.Block block : unit.labelled("generate").values()) {
      file(block).ifPresent(files::add);
    }
    backend(unit).ifPresent(files::add);
    return files;
  }

  private static Optional<Unit.Generated> file(Merged.Block block) {
    Position at = block.body().at();
    Expr disabled = block.get("disable");
    if (block.body().isNull()
        || (Exprs.isTrue(disabled) && !Exprs.is(block.get("if_disabled"), "remove"))) {
      return Optional.empty();
    }
    Expr name = block.get("path");
    if (name instanceof Expr.Unknown unknown) {
      return Optional.of(
          new Unit.Generated(
              at,
              "(unknown)",
              null,
              "what is generated cannot be known: " + Exprs.why(unknown),
              false));
    }
    String path = name.string("path").replaceFirst("^(\\./)+", "");
    if (!READ_BY_CORE.matcher(path).matches()) {
      return Optional.empty();
    }
    if (Exprs.isTrue(disabled)) {
      return Optional.of(blank(at, path));
    }
    Expr contents =
        Exprs.member(block.body(), "contents")
            .orElseThrow(() -> at.error("This generate block has no contents. Add them."));
    Evaluator evaluator = block.owner().evaluator();
    Expr value = evaluator.interpolate(contents, MissingFile::behind);
    GeneratedText text = GeneratedText.of(path, evaluator.render(value, Generation::gapFor));
    if (text.doubt().equals(GeneratedText.WITHHELD_CALL)) {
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
      doubt = "whether it is disabled cannot be known: " + Exprs.why(unknown);
    } else if (ifExists instanceof Expr.Unknown unknown) {
      doubt = "whether it replaces a file cannot be known: " + Exprs.why(unknown);
    } else if (!doubt.isEmpty() && value instanceof Expr.Unknown unknown) {
      doubt += "; of its first unknown value, " + Exprs.why(unknown);
    }
    boolean replaces =
        Exprs.is(ifExists, "overwrite") || Exprs.is(ifExists, "overwrite_terragrunt");
    return Optional.of(new Unit.Generated(at, path, content, doubt, replaces));
  }

  /** A backend needs no provider, so its file matters only when it takes the place of another. */
  private static Optional<Unit.Generated> backend(Merged unit) {
    Optional<Merged.Block> state = unit.setting("remote_state", "generate");
    if (state.isEmpty()) {
      return Optional.empty();
    }
    Merged.Block block = new Merged.Block(state.get().owner(), state.get().get("generate"));
    return Exprs.is(block.get("if_exists"), "overwrite")
            && block.get("path") instanceof Expr.Literal path
            && READ_BY_CORE.matcher(path.text()).matches()
        ? Optional.of(blank(block.body().at(), path.text()))
        : Optional.empty();
  }

  private static Unit.Generated blank(Position at, String path) {
    return new Unit.Generated(
        at, path, GeneratedText.of(path, path.endsWith(".json") ? "{}" : "").content(), "", true);
  }

  private static String gapFor(Expr.Unknown value) {
    return EnvironmentValues.dependsOnWithheld(value) ? GeneratedText.WITHHELD : GeneratedText.GAP;
  }

  /** With each variable's own value, since parsing the file undoes what jsonencode escaped. */
  private static Map<String, String> textsFromEnvironment(Expr value, Environment environment) {
    Map<String, String> texts = EnvironmentValues.textsIn(value);
    for (String variable : List.copyOf(texts.values())) {
      environment.get(variable).ifPresent(text -> texts.put(text, variable));
    }
    return texts;
  }
}
