package dev.tfbundle.estate.code;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which files of a module a given core reads, in the order that it reads them. */
public record ModuleFileSelector(Core core) {
  private static final Pattern CONFIGURATION =
      Pattern.compile("(?s)([^./][^/]*)\\.(tf|tofu)(\\.json)?");
  private static final Pattern TEST =
      Pattern.compile("(?s)((?:.*/)?[^./][^/]*)\\.(tf|tofu)(test\\.(?:hcl|json))");
  private static final Pattern OVERRIDE =
      Pattern.compile("(?s)(.*_)?override\\.(tf|tofu)(\\.json)?");
  private static final Pattern STACK =
      Pattern.compile("(?s)[^.].*\\.(tfcomponent|tfstack)\\.(hcl|json)");

  /**
   * The files of a directory and of its test directories by name, each read when asked for. {@code
   * shownAs} names it in messages.
   */
  public static SortedMap<String, Supplier<SourceFile>> in(
      Path directory, String shownAs, List<String> testDirectories) {
    SortedMap<String, Supplier<SourceFile>> files = new TreeMap<>();
    for (Path folder :
        Stream.concat(Stream.of(directory), testDirectories.stream().map(directory::resolve))
            .toList()) {
      for (Path file : Disk.children(folder)) {
        String name = Disk.relative(directory, file);
        if (!Files.isDirectory(file)) {
          files.put(name, () -> read(file, shown(shownAs, name)));
        }
      }
    }
    return files;
  }

  /** One of those files. */
  static SourceFile read(Path directory, String shownAs, String name) {
    return read(directory.resolve(name), shown(shownAs, name));
  }

  private static SourceFile read(Path file, String shownAs) {
    // Variables' values are often secrets.
    return new SourceFile(
        shownAs,
        TextDecoder.read(file, Limits.DOCUMENT_BYTES),
        shownAs.endsWith(".tfvars") || shownAs.endsWith(".tfvars.json"));
  }

  private static String shown(String directory, String name) {
    return ZipEntryNames.join(directory.equals(".") ? "" : directory, name);
  }

  /** Ordinary files, then override files. */
  public List<String> configuration(Collection<String> names) {
    return matching(names, CONFIGURATION).stream()
        .sorted(Comparator.comparing(ModuleFileSelector::isOverride))
        .toList();
  }

  List<String> tests(Collection<String> names) {
    return core.isAtLeast(1, 6, 0) ? matching(names, TEST) : List.of();
  }

  static List<String> stack(Path directory) {
    return namesIn(directory).stream().filter(STACK.asMatchPredicate()).toList();
  }

  public static boolean isStack(Collection<String> names) {
    return names.stream().anyMatch(STACK.asMatchPredicate());
  }

  public static boolean hasTests(Collection<String> names) {
    return names.stream().anyMatch(TEST.asMatchPredicate());
  }

  public boolean isModule(Collection<String> names) {
    return !configuration(names).isEmpty();
  }

  private static List<String> namesIn(Path directory) {
    return Disk.children(directory).stream()
        .filter(file -> !Files.isDirectory(file))
        .map(Disk::name)
        .toList();
  }

  static boolean isOverride(String name) {
    return OVERRIDE.matcher(name).matches();
  }

  private List<String> matching(Collection<String> names, Pattern pattern) {
    boolean readsTofuFiles = core.tool() == Tool.OPENTOFU && core.isAtLeast(1, 8, 0);
    List<String> read = new ArrayList<>();
    for (String name : names) {
      Matcher parts = pattern.matcher(name);
      if (parts.matches()) {
        // A .tofu file hides the .tf file of the same name.
        boolean hidden =
            readsTofuFiles
                && names.contains(
                    parts.group(1) + ".tofu" + requireNonNullElse(parts.group(3), ""));
        if (parts.group(2).equals("tofu") ? readsTofuFiles : !hidden) {
          read.add(name);
        }
      }
    }
    return read;
  }
}
