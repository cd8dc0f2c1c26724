package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.evaluation.EvaluationScope;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One Terragrunt file as one unit sees it: the names in it, and the files that it includes. */
final class TerragruntConfig implements EvaluationScope {
  /**
   * How a file came to be read. {@code directory} is the including file's if it is {@code
   * included}. A file is {@code confined} if downloaded code gets to see its values.
   */
  record Setting(Path place, Path directory, boolean included, boolean confined, int depth) {}

  /** An include block. Its path is a string, or is unknown. */
  record Include(String label, Expr path, String strategy, boolean exposed) {}

  /** A file whose settings count, and whether they are merged deeply; or why it cannot be known. */
  record Layer(@Nullable TerragruntConfig config, boolean deep, Expr path) {}

  final TerragruntEvaluationContext evaluation;
  final Setting setting;
  final Expr.Body body;
  final boolean confined;

  private final Evaluator evaluator = new Evaluator(this);
  private final Map<String, Expr> names = new HashMap<>();
  private final Map<Setting, TerragruntConfig> parents = new HashMap<>();
  private final Map<Boolean, TerragruntConfig> autoIncludes = new HashMap<>();
  private @Nullable List<Include> includes;

  TerragruntConfig(TerragruntEvaluationContext evaluation, Setting setting) {
    this(evaluation, setting, evaluation.open(evaluation.tree.real(setting.place())));
  }

  /** For other text that is evaluated as if it were that file's. */
  TerragruntConfig(TerragruntEvaluationContext evaluation, Setting setting, Expr.Body body) {
    this.evaluation = evaluation;
    this.setting = setting;
    this.body = body;
    this.confined =
        setting.confined() || evaluation.tree.isDownloaded(evaluation.tree.real(setting.place()));
  }

  Expr evaluate(Expr expr) {
    return evaluator.evaluate(expr);
  }

  Expr shallow(Expr expr) {
    return evaluator.shallow(expr);
  }

  Evaluator evaluator() {
    return evaluator;
  }

  /** An attribute of a block, evaluated; a null value if it is not set. */
  Expr attribute(Expr block, String key) {
    if (block instanceof Expr.Unknown) {
      return evaluate(new Expr.Access(block.at(), block, TerragruntValues.string(block.at(), key)));
    }
    return TerragruntValues.member(block, key)
        .map(this::evaluate)
        .orElseGet(() -> TerragruntValues.nothing(block.at()));
  }

  /** The blocks of one type, or the value of an attribute that stands for them. */
  List<Expr> blocks(String type) {
    List<Expr> blocks = new ArrayList<>();
    for (BodyItem item : body.named(type)) {
      item.value().oneOrMany().forEach(each -> blocks.add(block(each)));
    }
    return blocks;
  }

  /** A block is left as written, so that its templates can be rendered with gaps. */
  Expr block(Expr expr) {
    return expr instanceof Expr.Body ? expr : shallow(expr);
  }

  List<BodyItem> locals() {
    return body.named("locals").stream().flatMap(block -> block.children().stream()).toList();
  }

  @Override
  public Optional<Expr> name(SourcePosition at, String name) {
    if (name.matches("dependency|dependencies|unit|stack")) {
      return Optional.of(new Expr.Unknown(at, "it comes from another unit, through " + name));
    }
    Expr value = names.get(name);
    if (value == null) {
      value =
          switch (name) {
            case "local" -> new Expr.Body(at, locals().stream().map(this::deferred).toList());
            case "include" -> exposedIncludes(at);
            case "feature" -> new MergedTerragruntConfig(this, confined).features(at);
            case "values" -> values(at, Disk.parent(setting.place()), confined);
            default -> null;
          };
    }
    if (value != null) {
      names.put(name, value);
    }
    return Optional.ofNullable(value);
  }

  @Override
  public Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
    return Optional.of(
        new TerragruntFunctions(this, confined, setting.depth()).call(call, arguments));
  }

  private BodyItem deferred(BodyItem item) {
    return TerragruntValues.lazy(item.at(), item.key(), () -> shallow(item.value()));
  }

  /** What a stack gave to a directory, or else what its values file holds. */
  Expr values(SourcePosition at, Path directory, boolean seenByDownloadedCode) {
    Optional<Expr> given = evaluation.tree.givenValues(directory);
    Path file = directory.resolve(StackFileTree.VALUES_FILE);
    if (given.isPresent() || !evaluation.tree.exists(file)) {
      return given
          .map(values -> seenByDownloadedCode ? EnvironmentValueTracker.withhold(values) : values)
          .orElseGet(() -> new Expr.Body(at, List.of()));
    }
    TerragruntConfig values = evaluation.config(file, seenByDownloadedCode, setting.depth() + 1);
    return new Expr.Body(at, values.body.items().stream().map(values::deferred).toList());
  }

  List<Include> includes() {
    if (includes == null) {
      // The functions in an include block see no includes.
      includes = List.of();
      try {
        includes = readIncludes();
      } catch (Failure failure) {
        includes = null;
        throw failure;
      }
    }
    return includes;
  }

  private List<Include> readIncludes() {
    List<Include> found = new ArrayList<>();
    for (BodyItem item : body.named("include")) {
      if (setting.included()) {
        throw item.at()
            .error(
                "An included file cannot include another: Terragrunt's limit is one level. Look for"
                    + " a cycle.");
      }
      for (Expr.Body block : item.bodies()) {
        if (TerragruntValues.member(block, "path")
            .filter(path -> !(path instanceof Expr.Body))
            .isPresent()) {
          found.add(include("", block));
          continue;
        }
        for (BodyItem labelled : block.items()) {
          labelled.bodies().forEach(inner -> found.add(include(labelled.key(), inner)));
        }
      }
    }
    return found;
  }

  private Include include(String label, Expr.Body block) {
    Expr path = attribute(block, "path");
    if (path instanceof Expr.Unknown unknown) {
      path = unknown.derived();
    } else {
      Path place = StackFileTree.resolve(block.at(), setting.directory(), path.string("path"));
      if (confined && !evaluation.tree.isOpenToAll(evaluation.tree.real(place))) {
        path = TerragruntFileFunctions.unreachableError(block.at());
      } else if (evaluation.tree.exists(place)) {
        path = TerragruntValues.path(block.at(), place);
      } else {
        throw block
            .at()
            .error(
                "The included file "
                    + MessageText.quote(evaluation.environment.display(place))
                    + " does not exist. Correct the path.");
      }
    }
    Expr strategy = attribute(block, "merge_strategy");
    return new Include(
        label,
        path,
        strategy.isNull() ? "shallow" : strategy.string("merge_strategy"),
        TerragruntValues.isTrue(attribute(block, "expose")));
  }

  /** This file and those merged with it, strongest first. */
  List<Layer> layers(boolean seenByDownloadedCode) {
    List<Layer> layers = new ArrayList<>();
    for (Include include : includes()) {
      if (!include.strategy().equals("no_merge")) {
        TerragruntConfig parent =
            include.path() instanceof Expr.Unknown
                ? null
                : parent(placeOf(include), seenByDownloadedCode);
        layers.add(0, new Layer(parent, include.strategy().equals("deep"), include.path()));
      }
    }
    layers.add(0, new Layer(this, false, body));
    Path automatic = setting.directory().resolve("terragrunt.autoinclude.hcl");
    if (setting.place().equals(evaluation.tree.unitFile(setting.directory()))) {
      autoInclude(seenByDownloadedCode)
          .or(
              () ->
                  Optional.of(automatic)
                      .filter(evaluation.tree::exists)
                      .map(file -> parent(file, seenByDownloadedCode)))
          .ifPresent(config -> layers.add(0, new Layer(config, false, body)));
    }
    return layers;
  }

  /** The autoinclude block that a stack gives to this unit or stack. */
  Optional<TerragruntConfig> autoInclude(boolean seenByDownloadedCode) {
    return evaluation
        .tree
        .givenAutoInclude(setting.directory())
        .map(
            given ->
                autoIncludes.computeIfAbsent(
                    seenByDownloadedCode, seen -> given.config(evaluation.environment, seen)));
  }

  Path placeOf(Include include) {
    return StackFileTree.resolve(
        include.path().at(), setting.directory(), include.path().string("path"));
  }

  private TerragruntConfig parent(Path place, boolean seenByDownloadedCode) {
    TerragruntConfig parent =
        parents.computeIfAbsent(
            new Setting(
                place, setting.directory(), true, seenByDownloadedCode, setting.depth() + 1),
            included -> new TerragruntConfig(evaluation, included));
    // Refuses a second level now, whether or not anything is needed from it.
    parent.includes();
    return parent;
  }

  private Expr exposedIncludes(SourcePosition at) {
    List<BodyItem> exposed = new ArrayList<>();
    for (Include include : includes()) {
      if (include.exposed()) {
        Expr value =
            include.path() instanceof Expr.Unknown
                ? include.path()
                : new MergedTerragruntConfig(parent(placeOf(include), confined), confined)
                    .asValue(at);
        if (include.label().isEmpty()) {
          return value;
        }
        exposed.add(new BodyItem(at, include.label(), value));
      }
    }
    return new Expr.Body(at, exposed);
  }
}
