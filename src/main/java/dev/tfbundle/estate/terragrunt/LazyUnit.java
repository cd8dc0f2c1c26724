package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.Refusal;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A unit that reads its files when it is first asked about them. */
record LazyUnit(Evaluation evaluation, Path files, List<UnitSource.Remote> generatedFrom)
    implements Unit {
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
    return evaluation.tree.isOpenToAll(path) || Tree.isOpenIn(files, path);
  }

  @Override
  public Optional<UnitSource> source() {
    return merged()
        .setting("terraform", "source")
        .filter(block -> !Exprs.is(block.get("source"), ""))
        .map(block -> Sources.ofUnit(block, merged().config()));
  }

  @Override
  public List<Generated> generated() {
    return Generation.of(merged());
  }

  @Override
  public Optional<Expr> setting(String name) {
    return merged().blocks(name).stream()
        .map(Merged.Block::body)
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
    Config own = merged().config();
    for (Config.Include include : own.includes()) {
      attempt(() -> included.add(evaluation.tree.real(own.placeOf(include))));
    }
    for (Config.Layer layer : own.layers(false)) {
      Config config = layer.config();
      if (config != null) {
        for (Item local : config.locals()) {
          attempt(() -> config.shallow(local.value()));
        }
      }
    }
    attempt(this::generated);
  }

  private static void attempt(Runnable step) {
    try {
      step.run();
    } catch (Refusal runaway) {
      throw runaway;
    } catch (Failure ignored) {
      // It is reported if the source or a generated file turns out to need this.
    }
  }

  private Merged merged() {
    return new Merged(evaluation.config(evaluation.tree.unitFile(directory()), false, 0), false);
  }
}
