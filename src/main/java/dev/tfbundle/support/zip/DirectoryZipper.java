package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Packs loose files as a zip, so that everything downstream handles zips alone. */
public final class DirectoryZipper {
  private final Path root;
  private final Predicate<String> leaveOut;
  private final Consumer<String> onStrayLink;
  private final boolean confined;
  private final ZipWriter writer = new ZipWriter();
  private int entries;
  private long bytes;

  private DirectoryZipper(
      Path root, Predicate<String> leaveOut, boolean confined, Consumer<String> onStrayLink)
      throws IOException {
    this.root = root.toRealPath();
    this.leaveOut = leaveOut;
    this.confined = confined;
    this.onStrayLink = onStrayLink;
  }

  /**
   * Packs a directory or one file of the user's own. A link counts as its target, as in Terraform.
   */
  public static void packOwn(Path source, Path zip) throws IOException {
    DirectoryZipper packer =
        new DirectoryZipper(
            source,
            name -> false,
            false,
            name -> {
              throw new Failure(
                  "The link "
                      + MessageText.quote(name)
                      + " in "
                      + source
                      + " leads nowhere, or in a circle.");
            });
    if (Files.isDirectory(source)) {
      packer.addDirectory(packer.root, "", List.of());
    } else {
      packer.addFile(source, Disk.name(source));
    }
    packer.writer.write(zip);
  }

  /** Packs downloaded files. A link that leads outside them is reported and never followed. */
  public static void packDownloaded(
      Path directory, Path zip, Predicate<String> leaveOut, Consumer<String> onStrayLink)
      throws IOException {
    DirectoryZipper packer = new DirectoryZipper(directory, leaveOut, true, onStrayLink);
    packer.addDirectory(packer.root, "", List.of());
    packer.writer.write(zip);
  }

  private void addDirectory(Path directory, String prefix, List<Path> ancestors)
      throws IOException {
    List<Path> trail = Stream.concat(ancestors.stream(), Stream.of(directory)).toList();
    for (Path child : Disk.children(directory)) {
      String name = ZipEntryNames.join(prefix, Disk.name(child));
      if (++entries > Limits.PACKAGE_ENTRIES) {
        throw Limits.tooManyEntries();
      }
      if (leaveOut.test(name)) {
        continue;
      }
      Path real = Files.exists(child) ? child.toRealPath() : null;
      if (real == null
          || trail.contains(real)
          || (confined && (!real.startsWith(root) || leaveOut.test(Disk.relative(root, real))))) {
        onStrayLink.accept(name);
      } else if (Files.isDirectory(real)) {
        addDirectory(real, name, trail);
      } else {
        addFile(real, name);
      }
    }
  }

  private void addFile(Path file, String name) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new Failure(file + " is not a regular file.");
    }
    bytes += Files.size(file);
    if (bytes > Limits.ZIPPED_BYTES) {
      throw Limits.exceeded(root.toString(), Limits.ZIPPED_BYTES);
    }
    // Windows has no execute bit to read, so a provider's program is known by its name.
    writer.add(
        name,
        ZipEntryToWrite.of(
            file,
            ContentDigest.of(file),
            Disk.isExecutable(file) || name.startsWith("terraform-provider-")));
  }
}
