package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A Terragrunt unit. Its parts are evaluated when they are asked for, and may then fail. */
public interface TerragruntUnit {
  /** Where Terragrunt runs it. A stack's unit has no such directory until it is generated. */
  Path directory();

  /** Where its own {@code .tf} files and its lock file are now, perhaps in a downloaded package. */
  Path files();

  /**
   * Whether it, or a stack that generates it, was downloaded, and so is not the user's own code.
   */
  boolean isDownloaded();

  /** Whether downloaded code that runs in this unit may read a file or directory. */
  boolean isOpenToDownloadedCode(Path path);

  /**
   * The packages that Terragrunt fetches to generate it and the plain files of its stack, outermost
   * first.
   */
  List<UnitSource.Remote> generatedFrom();

  /** Nothing if its own files are all its code. */
  Optional<UnitSource> source();

  /** What its {@code generate} blocks and {@code remote_state} write. */
  List<Generated> generated();

  /** A setting at the top of its file, or of one that it includes; nothing if none sets it. */
  Optional<Expr> setting(String name);

  /** One of its {@code inputs}, evaluated; nothing if it sets none of that name. */
  Optional<Expr> input(String name);

  /** The other files that it uses, as far as that can be told. Never fails. */
  UsedFiles usedFiles();

  /**
   * {@code read} are those that a function reads, such as {@code read_terragrunt_config} or {@code
   * file}.
   */
  record UsedFiles(Set<Path> included, Set<Path> read) {}

  /**
   * A generated file. {@code content} is confidential, and null if it cannot be known; {@code
   * doubt} then says why. {@code replaces} says whether it takes the place of a file of that name.
   */
  record Generated(
      SourcePosition at,
      String path,
      @Nullable SourceFile content,
      String doubt,
      boolean replaces) {}
}
