package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SensitiveFileNames;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the units of one stack, as {@code terragrunt stack generate} would lay them out. */
final class StackExpansion {
  private static final int COMPONENTS = 10_000;

  private final Environment environment;
  private final TerragruntReader.Packages packages;
  private final List<TerragruntUnit> units = new ArrayList<>();
  private final Set<Path> places = new HashSet<>();
  private final Set<Path> templates;
  private int components;

  /** A stack, with the packages that it came from and the number of stacks around it. */
  private record Stack(
      StackFileTree tree, Path directory, List<UnitSource.Remote> from, int depth) {}

  /** What an enabled block copies, and the package that this is in if it is downloaded. */
  private record Part(StackBlock block, StackFileTree.Copy copy, List<UnitSource.Remote> from) {
    boolean isPlainFiles() {
      return !(block.isUnit() ? isUnit(copy.original()) : isStack(copy.original()));
    }
  }

  StackExpansion(Environment environment, TerragruntReader.Packages packages, Set<Path> templates) {
    this.templates = templates;
    this.environment = environment;
    this.packages = packages;
  }

  List<TerragruntUnit> units(StackFileTree tree, Path directory) {
    expand(new Stack(tree, directory, List.of(), 0));
    return List.copyOf(units);
  }

  private void expand(Stack stack) {
    TerragruntConfig config =
        new TerragruntEvaluationContext(stack.tree(), environment, stack.directory())
            .config(stack.directory().resolve(StackFileTree.STACK_FILE), false, 0);
    List<Part> parts =
        StackBlock.allOf(config).stream()
            .filter(StackBlock::isEnabled)
            .map(block -> partOf(block, config, stack.depth()))
            .toList();
    // Plain files are there for the stack's units to read, so those need their packages too.
    List<Part> plain = parts.stream().filter(Part::isPlainFiles).toList();
    StackFileTree shared = stack.tree();
    List<UnitSource.Remote> from = new ArrayList<>(stack.from());
    for (Part part : plain) {
      shared = shared.with(part.copy());
      from.addAll(part.from());
    }
    int before = units.size();
    for (Part part : parts) {
      if (part.isPlainFiles()) {
        search(
            part.block().at(),
            new Stack(shared, part.copy().place(), from, stack.depth() + 1),
            part.copy().original());
      } else {
        List<UnitSource.Remote> all = Stream.concat(from.stream(), part.from().stream()).toList();
        Stack inner =
            new Stack(shared.with(part.copy()), part.copy().place(), all, stack.depth() + 1);
        add(part.block().at(), part.block().isUnit(), inner, part.copy().original());
      }
    }
    if (units.size() == before && from.size() > stack.from().size()) {
      throw config
          .body
          .at()
          .error(
              "This stack downloads plain files and generates no unit, and a bundle records"
                  + " downloads only for a unit. Move those blocks to a stack that has units.");
    }
  }

  private Part partOf(StackBlock block, TerragruntConfig stack, int depth) {
    SourcePosition at = block.at();
    if (depth >= TerragruntEvaluationContext.DEPTH) {
      throw at.error(
          "Stacks are nested more than the limit of "
              + TerragruntEvaluationContext.DEPTH
              + " levels deep. Look for a cycle.");
    }
    count(at);
    Path place = block.place(stack.setting.directory());
    UnitSource source = block.source(stack);
    List<UnitSource.Remote> from =
        source instanceof UnitSource.Remote remote ? List.of(remote) : List.of();
    Path original =
        from.isEmpty() ? ((UnitSource.Directory) source).path() : packages.open(from.get(0));
    Part part =
        new Part(
            block,
            new StackFileTree.Copy(
                place, original, values(block.block()), AutoInclude.of(block.block())),
            from);
    if (part.isPlainFiles() && !(Files.isDirectory(original) && block.mayCopyPlainFiles())) {
      throw at.error(
          "This source has no "
              + (block.isUnit() ? "terragrunt.hcl" : StackFileTree.STACK_FILE)
              + ". Correct its path.");
    }
    return part;
  }

  private void count(SourcePosition at) {
    if (++components > COMPONENTS) {
      throw at.error(
          "One stack generates more than the limit of 10,000 units, stacks and folders.");
    }
  }

  private void add(SourcePosition at, boolean isUnit, Stack generated, Path original) {
    templates.add(original);
    if (!isUnit) {
      expand(generated);
    } else if (places.add(generated.directory())) {
      units.add(
          new LazyTerragruntUnit(
              new TerragruntEvaluationContext(generated.tree(), environment, generated.directory()),
              original,
              List.copyOf(generated.from())));
    } else {
      throw at.error("Another unit has the same path. Give each its own.");
    }
  }

  /** Terragrunt also runs the units and stacks that it finds among plain files. */
  private void search(SourcePosition at, Stack generated, Path original) {
    if (isUnit(original)) {
      add(at, true, generated, original);
    }
    if (isStack(original)) {
      add(at, false, generated, original);
    }
    for (Path child : Disk.children(original)) {
      String name = Disk.name(child);
      if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)
          && !SensitiveFileNames.isHidden(name)) {
        count(at);
        search(
            at,
            new Stack(
                generated.tree(),
                generated.directory().resolve(name),
                generated.from(),
                generated.depth()),
            child);
      }
    }
  }

  private static boolean isUnit(Path directory) {
    return StackFileTree.UNIT_FILES.stream().map(directory::resolve).anyMatch(Files::isRegularFile);
  }

  private static boolean isStack(Path directory) {
    return Files.isRegularFile(directory.resolve(StackFileTree.STACK_FILE));
  }

  /** Evaluated now, so that units on different threads share nothing that is still to be done. */
  private static @Nullable Expr values(MergedTerragruntConfig.Block block) {
    TerragruntConfig stack = block.owner();
    Expr values = TerragruntValues.member(block.body(), "values").map(stack::shallow).orElse(null);
    return values == null || values.isNull() ? null : settled(stack, values);
  }

  // Most values are only inputs, and a fault in one of those changes nothing that is bundled.
  private static Expr settled(TerragruntConfig stack, Expr value) {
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
    List<BodyItem> items = new ArrayList<>();
    for (BodyItem item : body.items()) {
      items.add(new BodyItem(item.at(), item.key(), settled(stack, valueOrUnknown(stack, item))));
    }
    return new Expr.Body(body.at(), items);
  }

  // Most values are only inputs, and a fault in one of those changes nothing that is bundled.
  private static Expr valueOrUnknown(TerragruntConfig stack, BodyItem item) {
    try {
      return stack.evaluate(item.value());
    } catch (UncatchableFailure runaway) {
      throw runaway;
    } catch (Failure failure) {
      return MissingFileFailure.behind(failure)
          .orElseGet(() -> new Expr.Unknown(item.at(), "this value has an error"));
    }
  }
}
