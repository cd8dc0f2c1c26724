package dev.tfbundle.estate;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.PatternSyntaxException;

/** The folders that the user leaves out of an estate, each with all that is under it. */
public record Exclusions(List<Glob> globs) {
  public static final Exclusions NONE = new Exclusions(List.of());

  private static final String NO_FOLDER = ".not-a-glob";

  /**
   * A flag's pattern counts from each of these folders: the working directory, and the code's own.
   */
  public static Exclusions of(List<String> patterns, List<Path> bases) {
    Set<Glob> globs = new LinkedHashSet<>();
    for (String text : patterns) {
      // A folder's own name may hold the characters of a glob.
      for (Path base : bases) {
        if (exists(base, text)) {
          globs.add(new Glob(text, base.resolve(text).normalize(), List.of()));
        } else {
          // Text that is no glob may still be a root module's name. If it is not, the scan says so.
          globs.add(
              IgnoredFailures.ifValid(() -> Glob.parse(base, text))
                  .orElseGet(() -> new Glob(text, base.resolve(NO_FOLDER), List.of())));
        }
      }
    }
    return new Exclusions(List.copyOf(globs));
  }

  private static boolean exists(Path base, String text) {
    try {
      return Files.exists(base.resolve(text));
    } catch (InvalidPathException onlyAGlob) {
      return false;
    }
  }

  /** A pattern as the user wrote it, split into a fixed folder and the globs below that. */
  public record Glob(String text, Path base, List<String> segments) {
    public static Glob parse(Path from, String text) {
      List<String> all = List.of(text.replace('\\', '/').split("/", -1));
      int fixed =
          (int) all.stream().takeWhile(segment -> !segment.matches("(?s).*[*?\\[{].*")).count();
      Path base =
          from.resolve(String.join("/", all.subList(0, fixed)) + (fixed == 0 ? "" : "/"))
              .normalize();
      List<String> segments =
          all.subList(fixed, all.size()).stream().filter(segment -> !segment.isEmpty()).toList();
      segments.forEach(segment -> matcher(base, segment));
      return new Glob(text, base, segments);
    }

    public static PathMatcher matcher(Path directory, String segment) {
      try {
        return directory.getFileSystem().getPathMatcher("glob:" + segment);
      } catch (PatternSyntaxException e) {
        throw new Failure(
            MessageText.quote(segment) + " is not a valid glob: " + e.getDescription() + ".", e);
      }
    }

    /** Whether the pattern matches this folder, or one above it. */
    public boolean covers(Path directory) {
      return matches(directory, true);
    }

    /** Whether the pattern matches this very folder. */
    public boolean matches(Path directory) {
      return matches(directory, false);
    }

    private boolean matches(Path directory, boolean orAbove) {
      if (!directory.startsWith(base)) {
        return false;
      }
      // The positions in the pattern that the path so far can have led to.
      Set<Integer> reached = skippingStars(Set.of(0));
      for (int i = base.getNameCount();
          i < directory.getNameCount() && !(orAbove && reached.contains(segments.size()));
          i++) {
        Set<Integer> next = new HashSet<>();
        for (int at : reached) {
          if (at < segments.size()
              && matcher(base, segments.get(at)).matches(directory.getName(i))) {
            next.add(segments.get(at).equals("**") ? at : at + 1);
          }
        }
        reached = skippingStars(next);
      }
      return reached.contains(segments.size());
    }

    private Set<Integer> skippingStars(Set<Integer> positions) {
      Set<Integer> all = new HashSet<>(positions);
      for (int at = 0; at < segments.size(); at++) {
        if (all.contains(at) && segments.get(at).equals("**")) {
          all.add(at + 1);
        }
      }
      return all;
    }
  }

  public boolean covers(Path directory) {
    return matching(directory).isPresent();
  }

  /** The first pattern that covers the folder. */
  public Optional<String> matching(Path directory) {
    return globs.stream().filter(glob -> glob.covers(directory)).map(Glob::text).findFirst();
  }
}
