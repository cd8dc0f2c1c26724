package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.hcl.Refusal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the units of one stack, as {@code terragrunt stack generate} would lay them out. */
final class StackExpansion {
  /** Stands for every input, when not even their names are known. */
  static final String ANY_INPUT = "*";

  private static final int COMPONENTS = 10_000;

  private final Environment environment;
  private final Terragrunt.Packages packages;
  private final List<Unit> units = new ArrayList<>();
  private final Set<Path> places = new HashSet<>();
  private final Set<Path> templates;
  private int components;

  /** A stack, with the packages that it came from and the number of stacks around it. */
  private record Stack(Tree tree, Path directory, List<UnitSource.Remote> from, int depth) {}

  StackExpansion(Environment environment, Terragrunt.Packages packages, Set<Path> templates) {
    this.templates = templates;
    this.environment = environment;
    this.packages = packages;
  }

  List<Unit> units(Tree tree, Path directory) {
    expand(new Stack(tree, directory, List.of(), 0));
    return List.copyOf(units);
  }

  private void expand(Stack stack) {
    Config config =
        new Evaluation(stack.tree(), environment, stack.directory())
            .config(stack.directory().resolve(Tree.STACK_FILE), false, 0);
    if (stack.tree().exists(stack.directory().resolve("terragrunt.autoinclude.stack.hcl"))) {
      throw unsupported(config.body.at(), "A terragrunt.autoinclude.stack.hcl file");
    }
    for (Item item : config.body.items()) {
      if (item.key().equals("include")) {
        throw unsupported(item.at(), "An include block in a stack file");
      }
      if (item.key().matches("unit|stack")) {
        for (Item labelled : item.children()) {
          labelled
              .bodies()
              .forEach(
                  body -> add(stack, item.key().equals("unit"), new Merged.Block(config, body)));
        }
      }
    }
  }

  private void add(Stack stack, boolean isUnit, Merged.Block block) {
    Position at = block.body().at();
    if (stack.depth() >= Evaluation.DEPTH) {
      throw at.error(
          "Stacks are nested more than the limit of "
              + Evaluation.DEPTH
              + " levels deep. Look for a cycle.");
    }
    if (++components > COMPONENTS) {
      throw at.error("One stack generates more than the limit of 10,000 units and stacks.");
    }
    if (Exprs.member(block.body(), "expansion").isPresent()) {
      throw unsupported(at, "An expansion block");
    }
    if (Exprs.is(known(block, "enabled"), "false")) {
      return;
    }
    Map<String, Expr> inputs = automaticInputs(block);
    Path place = place(stack.directory(), block);
    List<UnitSource.Remote> from = new ArrayList<>(stack.from());
    Path original = original(block, from);
    if ((isUnit ? Tree.UNIT_FILES : List.of(Tree.STACK_FILE))
        .stream().map(original::resolve).noneMatch(Files::isRegularFile)) {
      throw at.error(
          "This source has no "
              + (isUnit ? "terragrunt.hcl" : Tree.STACK_FILE)
              + ". Correct its path.");
    }
    templates.add(original);
    Tree tree = stack.tree().with(new Tree.Copy(place, original, values(block)));
    if (!isUnit) {
      expand(new Stack(tree, place, from, stack.depth() + 1));
    } else if (places.add(place)) {
      units.add(
          new LazyUnit(
              new Evaluation(tree, environment, place), original, List.copyOf(from), inputs));
    } else {
      throw at.error("Another unit has the same path. Give each its own.");
    }
  }

  private static Path place(Path directory, Merged.Block block) {
    Position at = block.body().at();
    Path base =
        Exprs.isTrue(known(block, "no_dot_terragrunt_stack"))
            ? directory
            : directory.resolve(Tree.GENERATED);
    Path place = Tree.resolve(at, base, known(block, "path").string("path"));
    if (block.owner().confined && !place.startsWith(directory)) {
      throw at.error("A downloaded stack may not generate anything outside its own directory.");
    }
    return place;
  }

  /** The directory to be copied. If it has to be downloaded, its package joins {@code from}. */
  private Path original(Merged.Block block, List<UnitSource.Remote> from) {
    UnitSource source = Sources.ofStack(block, block.owner());
    if (source instanceof UnitSource.Remote remote) {
      from.add(remote);
      return packages.open(remote);
    }
    if (source instanceof UnitSource.Unknown unknown) {
      unknown.refuseUnsetVariable("The source of a stack's unit or stack block");
      throw unknown(block, "source", new Expr.Unknown(unknown.at(), unknown.cause()));
    }
    return ((UnitSource.Directory) source).path();
  }

  private static Expr known(Merged.Block block, String key) {
    Expr value = block.get(key);
    if (value instanceof Expr.Unknown unknown) {
      throw unknown(block, key, unknown);
    }
    return value;
  }

  private static Failure unknown(Merged.Block block, String key, Expr.Unknown unknown) {
    return block
        .body()
        .at()
        .error(
            "The "
                + key
                + " of this block cannot be known: "
                + Exprs.why(unknown)
                + ". Give it a value that can, or leave the stack out with -exclude.");
  }

  /** Evaluated now, so that units on different threads share nothing that is still to be done. */
  private static @Nullable Expr values(Merged.Block block) {
    Config stack = block.owner();
    Expr values = Exprs.member(block.body(), "values").map(stack::shallow).orElse(null);
    return values == null || values.isNull() ? null : settled(stack, values);
  }

  // Most values are only inputs, and a fault in one of those changes nothing that is bundled.
  private static Expr settled(Config stack, Expr value) {
    if (value instanceof Expr.Unknown unknown && unknown.partial() instanceof Expr.Body certain) {
      return new Expr.Unknown(unknown.at(), unknown.cause(), settled(stack, certain));
    }
    if (value instanceof Expr.Tuple tuple) {
      return new Expr.Tuple(
          tuple.at(),
          tuple.items().stream().map(item -> settled(stack, item)).toList(),
          tuple.isSet());
    }
    if (!(value instanceof Expr.Body body)) {
      return value;
    }
    List<Item> items = new ArrayList<>();
    for (Item item : body.items()) {
      items.add(new Item(item.at(), item.key(), settled(stack, valueOrUnknown(stack, item))));
    }
    return new Expr.Body(body.at(), items);
  }

  // Most values are only inputs, and a fault in one of those changes nothing that is bundled.
  private static Expr valueOrUnknown(Config stack, Item item) {
    try {
      return stack.evaluate(item.value());
    } catch (Refusal runaway) {
      throw runaway;
    } catch (Failure failure) {
      return MissingFile.behind(failure)
          .orElseGet(() -> new Expr.Unknown(item.at(), "this value has an error"));
    }
  }

  /** The inputs that an autoinclude block sets, all as unknown values. */
  private static Map<String, Expr> automaticInputs(Merged.Block block) {
    Map<String, Expr> inputs = new HashMap<>();
    Expr automatic =
        Exprs.member(block.body(), "autoinclude").orElse(Exprs.nothing(block.body().at()));
    for (Item item : new Item(automatic.at(), "autoinclude", automatic).children()) {
      if (item.key().matches("generate|feature|unit|stack")
          || (item.key().equals("terraform") && item.child("source").isPresent())) {
        throw unsupported(item.at(), "This part of an autoinclude block");
      }
      Expr unknown = new Expr.Unknown(item.at(), "it is set by an autoinclude block");
      if (item.key().equals("inputs") && item.value() instanceof Expr.Body named) {
        named.items().forEach(input -> inputs.put(input.key(), unknown));
      } else if (item.key().equals("inputs")) {
        inputs.put(ANY_INPUT, unknown);
      }
    }
    return inputs;
  }

  private static Failure unsupported(Position at, String what) {
    return at.error(
        what
            + " is not supported, and could change what the stack needs. Leave the stack out with"
            + " -exclude.");
  }
}
