package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** What the files of one unit, or of one stack, have in common. It belongs to one thread. */
final class TerragruntEvaluationContext {
  static final int DEPTH = 32;
  private static final int READS = 10_000;

  private record Read(Path place, boolean confined) {}

  final StackFileTree tree;
  final Environment environment;

  /** The directory of the unit or stack. */
  final Path origin;

  private final Map<Read, TerragruntConfig> configs = new HashMap<>();
  private final Set<Path> filesRead = new LinkedHashSet<>();
  private int reads;

  TerragruntEvaluationContext(StackFileTree tree, Environment environment, Path origin) {
    this.tree = tree;
    this.environment = environment;
    this.origin = origin;
  }

  /** A file that stands on its own, as against an included one. */
  TerragruntConfig config(Path place, boolean confined, int depth) {
    return configs.computeIfAbsent(
        new Read(place, confined),
        unused ->
            new TerragruntConfig(
                this,
                new TerragruntConfig.Setting(place, Disk.parent(place), false, confined, depth)));
  }

  /** Counts one more use of a file by another, and refuses runaway ones. */
  void count(SourcePosition at, Path place, int depth) {
    if (depth > DEPTH) {
      throw new UncatchableFailure(
          at,
          "Files read each other more than the limit of "
              + DEPTH
              + " levels deep. Look for a cycle.");
    }
    if (++reads > READS) {
      throw new UncatchableFailure(
          at, "One unit or stack reads files more than the limit of 10,000 times.");
    }
    filesRead.add(tree.real(place));
    try {
      tree.files().text(tree.real(place));
    } catch (Failure unreadable) {
      throw new UncatchableFailure(at, String.join(" ", unreadable.problems()));
    }
  }

  Expr.Body open(Path real) {

    return tree.files().body(real);
  }

  Set<Path> filesRead() {
    return new LinkedHashSet<>(filesRead);
  }
}
