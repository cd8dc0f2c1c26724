package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.format.storage.SplitZipNames;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The zip being written. It takes its name only when whole, so an earlier one there is safe. */
final class OutputFile implements Closeable {
  private static final String CODE_OR_STATE = "(?s).*\\.(tf|tofu|tfvars|tfstate|hcl)(\\.json)?";

  private final Map<Path, String> inputs;
  private final Path directory;
  private final @Nullable String name;
  private final @Nullable Long partSize;
  private final TemporaryDirectory temporaryDir;
  private final Path temporary;

  /**
   * Made before anything is downloaded, so that a bad path fails at once. It will not replace one
   * of {@code inputs}, whose values say what they are.
   */
  OutputFile(
      @Nullable Path asked,
      @Nullable Long partSize,
      Map<Path, String> inputs,
      Environment environment) {
    this.inputs = inputs;
    this.partSize = partSize;
    Path target = asked == null ? environment.workingDirectory() : asked;
    try {
      if (Files.exists(target) && !Files.isDirectory(target)) {
        if (!Files.isRegularFile(target)) {
          throw new Failure("-output names " + target + ", which is not a regular file.");
        }
        requireNoInput(target);
        target = target.toRealPath();
      }
      directory = Files.isDirectory(target) ? target : Disk.parent(target);
      name = Files.isDirectory(target) ? null : Disk.name(target);
      if (!Files.isDirectory(directory)) {
        throw new Failure(
            "The output directory " + directory + " does not exist. Create it, or change -output.");
      }
      temporaryDir = TemporaryDirectory.in(directory);
      temporary = temporaryDir.newPath();
    } catch (IOException e) {
      throw Failure.cannot("write to " + target, e);
    }
  }

  Path temporary() {
    return temporary;
  }

  Path destination(String defaultName) throws IOException {
    Path destination = directory.resolve(name == null ? defaultName : name).normalize();
    requireNoInput(destination);
    if (partSize != null) {
      SplitZipNames names = new SplitZipNames(destination);
      requireReplaceable(names.list());
      for (int number : names.present()) {
        requireReplaceable(names.part(number));
      }
    }
    return destination;
  }

  /** Gives the finished zip its name. Returns its parts, which are none unless it is split. */
  List<BundleBuild.Part> finish(Path destination) throws IOException {
    if (partSize != null) {
      return new SplitZipWriter(new SplitZipNames(destination), partSize, temporaryDir)
          .write(temporary);
    }
    Disk.commit(temporary, destination);
    return List.of();
  }

  private void requireReplaceable(Path file) throws IOException {
    if (Files.exists(file) && !Files.isRegularFile(file)) {
      throw wouldReplace(file, "something that is not a regular file");
    }
    requireNoInput(file);
  }

  private void requireNoInput(Path target) throws IOException {
    if (!Files.exists(target)) {
      return;
    }
    for (Map.Entry<Path, String> input : inputs.entrySet()) {
      if (Files.exists(input.getKey()) && Files.isSameFile(target, input.getKey())) {
        throw wouldReplace(target, input.getValue());
      }
    }
    if (List.of(Manifest.NAME, Sha256SumsFile.NAME).contains(Disk.name(target))) {
      throw wouldReplace(target, "a bundle's " + Disk.name(target));
    }

    // Root modules are too many files to list as inputs, so these go by name.
    if (Disk.name(target).matches(CODE_OR_STATE)) {
      throw wouldReplace(target, "your code or state");
    }
  }

  private static Failure wouldReplace(Path target, String what) {
    return new Failure(
        "Writing " + target + " would replace " + what + ". Give another name with -output.");
  }

  @Override
  public void close() throws IOException {
    temporaryDir.close();
  }
}
