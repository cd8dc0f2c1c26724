package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.SensitiveFileNames;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files as Terragrunt sees them once it has generated its stacks. A <em>place</em> is a path in
 * that view; the file at a place may really lie elsewhere, or in a downloaded package.
 */
record StackFileTree(Path estate, ParsedFileCache files, List<StackFileTree.Copy> copies) {
  static final List<String> UNIT_FILES = List.of("terragrunt.hcl.json", "terragrunt.hcl");
  static final String STACK_FILE = "terragrunt.stack.hcl";
  static final String VALUES_FILE = "terragrunt.values.hcl";
  static final String GENERATED = ".terragrunt-stack";

  /** A directory that a stack copies to a place, and what else it writes there. */
  record Copy(
      Path place, Path original, @Nullable Expr values, @Nullable AutoInclude autoInclude) {}

  static StackFileTree of(Path estate, ParsedFileCache files) {
    return new StackFileTree(estate.toAbsolutePath().normalize(), files, List.of());
  }

  /** A later copy covers the earlier ones. */
  StackFileTree with(Copy copy) {
    return new StackFileTree(
        estate, files, Stream.concat(Stream.of(copy), copies.stream()).toList());
  }

  /** Where the file at a place is now, or would be. */
  Path real(Path place) {
    Path absent = null;
    for (Copy copy : copies) {
      if (place.startsWith(copy.place())) {
        Path original = copy.original().resolve(Disk.relative(copy.place(), place));
        if (Files.exists(original)) {
          return original;
        }
        absent = original;
      }
    }
    // What an earlier run left in its generated directory may be stale.
    return absent != null && place.toString().contains(GENERATED) ? absent : place;
  }

  boolean exists(Path place) {
    return Files.exists(real(place))
        || (place.endsWith(VALUES_FILE) && givenValues(Disk.parent(place)).isPresent());
  }

  Path unitFile(Path directory) {
    Path json = directory.resolve(UNIT_FILES.get(0));
    return exists(json) ? json : directory.resolve(UNIT_FILES.get(1));
  }

  Optional<Expr> givenValues(Path directory) {
    return copiesTo(directory).flatMap(copy -> Stream.ofNullable(copy.values())).findFirst();
  }

  Optional<AutoInclude> givenAutoInclude(Path directory) {
    return copiesTo(directory).flatMap(copy -> Stream.ofNullable(copy.autoInclude())).findFirst();
  }

  private Stream<Copy> copiesTo(Path directory) {
    return copies.stream().filter(copy -> copy.place().equals(directory));
  }

  boolean isDownloaded(Path real) {
    return !real.getFileSystem().equals(estate.getFileSystem());
  }

  /** Whether downloaded code may read this. */
  boolean isOpenToAll(Path real) {
    return isDownloaded(real) || isOpenIn(estate, real);
  }

  /**
   * Whether it lies in the directory, and is neither hidden nor state. A link counts as its target.
   */
  static boolean isOpenIn(Path directory, Path real) {
    Path existing = real;
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = Disk.parent(existing);
    }
    Path top = Disk.real(directory);
    Path target = Disk.real(existing).resolve(existing.relativize(real));
    if (!target.startsWith(top)) {
      return false;
    }
    String path = Disk.relative(top, target);
    // A search upwards from a generated unit passes through the generated directory. What an
    // earlier run left there stays closed, since it has the values of other units.
    String judged = Files.exists(real) ? path : path.replace(GENERATED, "generated");
    return !SensitiveFileNames.isHidden(judged) && !SensitiveFileNames.isState(judged);
  }

  static Path resolve(SourcePosition at, Path base, String path) {
    try {
      return base.resolve(path).normalize();
    } catch (InvalidPathException invalid) {
      throw at.error("This is not a valid path.");
    }
  }
}
