package dev.tfbundle.estate;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which files of a directory a given core reads, in the order that it reads them. */
record ModuleFiles(Core core) {
  private static final Pattern CONFIGURATION = Pattern.compile("(?s)(.*)\\.(tf|tofu)(\\.json)?");
  private static final Pattern TEST = Pattern.compile("(?s)(.*)\\.(tf|tofu)(test\\.(?:hcl|json))");

  /** Ordinary files, then override files. */
  List<Path> configuration(Path directory) {
    return matching(directory, CONFIGURATION).stream()
        .sorted(Comparator.comparing(ModuleFiles::isOverride))
        .toList();
  }

  List<Path> tests(Path directory) {
    return core.isAtLeast(1, 6, 0)
        ? Stream.of(directory, directory.resolve("tests"))
            .flatMap(folder -> matching(folder, TEST).stream())
            .toList()
        : List.of();
  }

  boolean isModule(Path directory) {
    return !configuration(directory).isEmpty();
  }

  static boolean isOverride(Path file) {
    return Disk.name(file).matches("(?s)(.*_)?override\\.(tf|tofu)(\\.json)?");
  }

  private List<Path> matching(Path directory, Pattern pattern) {
    boolean readsTofuFiles = core.tool() == Tool.OPENTOFU && core.isAtLeast(1, 8, 0);
    List<Path> files = new ArrayList<>();
    for (Path file : Disk.children(directory)) {
      Matcher name = pattern.matcher(Disk.name(file));
      if (name.matches() && !Disk.name(file).startsWith(".") && !Files.isDirectory(file)) {
        // A .tofu file hides the .tf file of the same name.
        boolean hidden =
            readsTofuFiles
                && Files.exists(
                    file.resolveSibling(
                        name.group(1) + ".tofu" + Objects.requireNonNullElse(name.group(3), "")));
        if (name.group(2).equals("tofu") ? readsTofuFiles : !hidden) {
          files.add(file);
        }
      }
    }
    return files;
  }
}
