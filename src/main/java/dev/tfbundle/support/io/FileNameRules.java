package dev.tfbundle.support.io;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** What a file system does with names that Linux takes as they are. */
public enum FileNameRules {
  /** Any name, but two that differ only in letter case or in Unicode form are one file. */
  IGNORES_CASE,
  /** Letter case is ignored, and some names are refused or changed. */
  WINDOWS;

  private static final Pattern NOT_ON_WINDOWS =
      Pattern.compile(
          "(?is).*[<>:\"|?*\\\\].*|.*[. ]|(con|prn|aux|nul|com[0-9]|lpt[0-9]) *(\\..*)?");
  private static final int NAMES_SHOWN = 3;

  /** Those of the operating system's usual file system, by Terraform's name for it. */
  public static Optional<FileNameRules> of(String os) {
    return Optional.ofNullable(Map.of("windows", WINDOWS, "darwin", IGNORES_CASE).get(os));
  }

  /** Words those of these relative paths, and of their folders, that would not stay as they are. */
  public Optional<String> conflicts(Collection<String> paths) {
    Set<String> found = new TreeSet<>();
    Map<String, String> seen = new HashMap<>();
    for (String path : new TreeSet<>(paths)) {
      String prefix = "";
      for (String name : path.split("/", -1)) {
        prefix = prefix.isEmpty() ? name : prefix + "/" + name;
        String earlier = seen.putIfAbsent(folded(prefix), prefix);
        if (earlier != null && !earlier.equals(prefix)) {
          found.add(
              MessageText.quote(earlier) + " and " + MessageText.quote(prefix) + " are one name");
          break;
        }
        if (earlier == null && this == WINDOWS && NOT_ON_WINDOWS.matcher(name).matches()) {
          found.add(MessageText.quote(prefix) + " is not allowed");
        }
      }
    }
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(MessageText.abridge(found, NAMES_SHOWN));
  }

  private String folded(String path) {
    return (this == WINDOWS ? path : Normalizer.normalize(path, Normalizer.Form.NFC))
        .toLowerCase(Locale.ROOT);
  }

  /**
   * Fails unless each of these relative paths can be a file of its own under a directory, which
   * need not exist yet.
   */
  public static void requireStorable(Path directory, Collection<String> paths) throws IOException {
    FileNameRules rules = File.separatorChar == '\\' ? WINDOWS : IGNORES_CASE;
    Optional<String> conflicts = rules.conflicts(paths);
    if (conflicts.isPresent() && (rules == WINDOWS || ignoresCase(directory))) {
      throw new Failure(
          "This file system cannot hold every file: "
              + conflicts.get()
              + ". Rename them at their source, or use another file system.");
    }
  }

  private static boolean ignoresCase(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return ignoresCase(Disk.parent(directory.toAbsolutePath()));
    }
    Path probe = Files.createTempFile(directory, ".bundle-case-", "");
    try {
      return Files.exists(probe.resolveSibling(Disk.name(probe).toUpperCase(Locale.ROOT)));
    } finally {
      Files.delete(probe);
    }
  }
}
