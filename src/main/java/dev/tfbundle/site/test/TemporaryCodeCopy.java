package dev.tfbundle.site.test;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.rootmodule.LocalStateProviders;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A copy of the files that {@code init} reads, each folder at its own absolute path below {@code
 * top}, so that relative sources lead where they did.
 */
final class TemporaryCodeCopy {
  private static final Pattern CODE =
      Pattern.compile(
          "(?s)[^.].*\\.((tf|tofu|tfvars)(\\.json)?|(tftest|tofutest|tfmock)\\.(hcl|json))");

  // Found by its look and not by our reader, whose answer is what is being tested.
  private static final Pattern LOCAL_SOURCE =
      Pattern.compile("\"(\\.\\.?[/\\\\][^\"\\n]{0,1000})\"");

  private final Path top;
  private final Set<Path> copied = new HashSet<>();

  TemporaryCodeCopy(Path top) {
    this.top = top;
  }

  /**
   * Returns the root module's copy. {@code computed} are the local modules that only evaluation
   * finds.
   */
  Path addRoot(Path directory, List<String> testDirectories, List<String> computed)
      throws IOException {
    Path real = Disk.real(directory);
    addCode(real, real);
    for (String tests : testDirectories) {
      addCode(real.resolve(tests), real);
    }
    for (String module : computed) {
      addModule(real, module);
    }
    for (Path file :
        Stream.concat(
                LocalStateProviders.filesIn(real).stream(), Stream.of(real.resolve(LockFile.NAME)))
            .filter(Files::isRegularFile)
            .toList()) {
      copy(file, placeOf(file));
    }
    return placeOf(real);
  }

  private void addModule(Path from, String source) throws IOException {
    Path directory;
    try {
      directory = from.resolve(source.replace('\\', '/')).normalize();
    } catch (InvalidPathException notAPath) {
      return;
    }
    addCode(directory, Disk.real(directory));
  }

  /** {@code callsFrom} is where its relative sources start: a test's start from its root module. */
  private void addCode(Path directory, Path callsFrom) throws IOException {
    if (!Files.isDirectory(directory) || !Files.isReadable(directory)) {
      return;
    }
    Path place = makeDirectory(directory);
    if (!copied.add(place)) {
      return;
    }
    for (Path file : Disk.children(directory)) {
      if (CODE.matcher(Disk.name(file)).matches() && Files.isRegularFile(file)) {
        copy(file, place.resolve(Disk.name(file)));
        for (MatchResult source :
            LOCAL_SOURCE
                .matcher(TextDecoder.read(file, Limits.DOCUMENT_BYTES))
                .results()
                .toList()) {
          addModule(callsFrom, source.group(1));
        }
      }
    }
  }

  /** Returns the place of the real directory. A link on the way becomes a link within the copy. */
  private Path makeDirectory(Path directory) throws IOException {
    Path real = Disk.real(directory);
    Path place = Files.createDirectories(placeOf(real));
    if (!real.equals(directory)) {
      Path name = makeDirectory(Disk.parent(directory)).resolve(Disk.name(directory));
      if (!Files.exists(name, LinkOption.NOFOLLOW_LINKS)) {
        Files.createSymbolicLink(name, place);
      }
    }
    return place;
  }

  private static void copy(Path file, Path place) throws IOException {
    Files.createDirectories(Disk.parent(place));
    try (InputStream in = Files.newInputStream(file)) {
      Files.deleteIfExists(place);
      FileOutput.copy(in, place);
    }
  }

  private Path placeOf(Path path) {
    Path start = requireNonNull(path.getRoot());
    return top.resolve(start.toString().replaceAll("\\W", "")).resolve(start.relativize(path));
  }
}
