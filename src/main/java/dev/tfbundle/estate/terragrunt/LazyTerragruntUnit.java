package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.UncatchableFailure;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A unit that reads its files when it is first asked about them. */
record LazyTerragruntUnit(
    TerragruntEvaluationContext evaluation, Path files, List<UnitSource.Remote> generatedFrom)
    implements TerragruntUnit {
  @Override
  public Path directory() {
    return evaluation.origin;
  }

  @Override
  public boolean isDownloaded() {
    return !generatedFrom.isEmpty();
  }

  @Override
  public boolean isOpenToDownloadedCode(Path path) {
    // Its own folder is copied over its source, even from a template outside the directory.
    return evaluation.tree.isOpenToAll(path) || StackFileTree.isOpenIn(files, path);
  }

  @Override
  public Optional<UnitSource> source() {
    return merged()
        .setting("terraform", "source")
        .filter(block -> !TerragruntValues.is(block.get("source"), ""))
        .map(block -> TerragruntSourceResolver.ofUnit(block, merged().config()));
  }

  @Override
  public List<Generated> generated() {
    return GenerateBlocks.of(merged());
  }

  @Override
  public Optional<Expr> setting(String name) {
    return merged().blocks(name).stream()
        .map(MergedTerragruntConfig.Block::body)
        .filter(value -> !value.isNull())
        .findFirst();
  }

  @Override
  public Optional<Expr> input(String name) {
    return merged().input(name);
  }

  @Override
  public UsedFiles usedFiles() {
    Set<Path> included = new LinkedHashSet<>();
    try {
      openFiles(included);
    } catch (Failure ignored) {
      // What was opened before the fault is still worth knowing.
    }
    Set<Path> read = evaluation.filesRead();
    read.remove(evaluation.tree.real(evaluation.tree.unitFile(directory())));
    return new UsedFiles(included, read);
  }

  private void openFiles(Set<Path> included) {
    TerragruntConfig own = merged().config();
    for (TerragruntConfig.Include include : own.includes()) {
      attempt(() -> included.add(evaluation.tree.real(own.placeOf(include))));
    }
    for (TerragruntConfig.Layer layer : own.layers(false)) {
      TerragruntConfig config = layer.config();
      if (config != null) {
        for (BodyItem local : config.locals()) {
          attempt(() -> config.shallow(local.value()));
        }
      }
    }
    attempt(this::generated);
  }

  private static void attempt(Runnable step) {
    try {
      step.run();
    } catch (UncatchableFailure runaway) {
      throw runaway;
    } catch (Failure ignored) {
      // It is reported if the source or a generated file turns out to need this.
    }
  }

  private MergedTerragruntConfig merged() {
    return new MergedTerragruntConfig(
        evaluation.config(evaluation.tree.unitFile(directory()), false, 0), false);
  }
}
