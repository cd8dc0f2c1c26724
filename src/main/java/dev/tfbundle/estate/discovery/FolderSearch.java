package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The folders that one argument, or one entry of {@code configurations}, leads to.
 *
 * @param candidates those that may be root modules
 * @param below those under a module that stands for itself, which count only for their test files
 * @param named those that the user named, whose faults are never only warnings
 * @param ifEmpty what to say if there is no root module among them
 */
public record FolderSearch(
    Path base,
    List<CodeFolder> candidates,
    List<CodeFolder> below,
    Set<Path> named,
    Failure ifEmpty) {
  private static final String WHAT =
      "root module (a directory with .tf files, a Terragrunt unit or a Stack)";

  /** Makes searches. A folder that several of them reach is listed once. */
  public static final class Finder {
    private final CodeFolderWalker walk;
    private final Environment environment;

    public Finder(Exclusions exclusions, Environment environment) {
      this(exclusions, environment, Integer.MAX_VALUE);
    }

    /** A search of more than {@code mostFolders} fails. */
    public Finder(Exclusions exclusions, Environment environment, int mostFolders) {
      this.walk = new CodeFolderWalker(exclusions, environment, mostFolders);
      this.environment = environment;
    }

    /** Every folder at or under a directory. */
    public FolderSearch under(Path directory, String adviceIfEmpty) {
      Path top = directory.normalize();
      return new FolderSearch(
          top, walk.under(top), List.of(), Set.of(), noneIn(top, adviceIfEmpty));
    }

    /** The directory itself if it is a module, or else every folder under it. */
    public FolderSearch at(Path directory) {
      Path top = directory.normalize();
      return walk.at(top).hasCode()
          ? new FolderSearch(
              top, List.of(walk.at(top)), walk.under(top), Set.of(top), noneIn(top, ""))
          : under(top, "");
    }

    /** This very directory, with nothing below it listed. */
    public FolderSearch exactlyAt(Path directory) {
      Path top = directory.normalize();
      return new FolderSearch(top, List.of(walk.at(top)), List.of(), Set.of(top), noneIn(top, ""));
    }

    /**
     * A path or a glob that is written at a place in a config. Each match is taken as a path is.
     */
    public FolderSearch matching(Path base, String pattern, SourcePosition at) {
      Exclusions.Glob glob = at.locate(() -> Exclusions.Glob.parse(base, pattern));
      List<CodeFolder> matches = List.of(walk.at(glob.base()));
      for (String segment : glob.segments()) {
        matches = distinct(matches.stream().flatMap(folder -> expand(folder, segment)));
      }
      Failure ifEmpty =
          at.error(
              glob.segments().isEmpty()
                  ? noneIn(glob.base(), "").problems().get(0)
                  : MessageText.quote(pattern) + " matches no " + WHAT + ".");
      // A pattern that ends in "**" takes whatever is there; any other names its matches.
      if (!glob.segments().isEmpty()
          && glob.segments().get(glob.segments().size() - 1).equals("**")) {
        return new FolderSearch(glob.base(), matches, List.of(), Set.of(), ifEmpty);
      }
      List<FolderSearch> each = matches.stream().map(match -> at(match.path())).toList();
      return new FolderSearch(
          glob.base(),
          distinct(each.stream().flatMap(search -> search.candidates.stream())),
          distinct(each.stream().flatMap(search -> search.below.stream())),
          matches.stream().map(CodeFolder::path).collect(Collectors.toSet()),
          ifEmpty);
    }

    private Stream<CodeFolder> expand(CodeFolder folder, String segment) {
      Path directory = folder.path();
      // What cannot be listed may hold a match, so it stays to be reported.
      if (folder.fault() != null || folder.sameAs() != null) {
        return Stream.of(folder).filter(unlisted -> unlisted.fault() != null);
      }
      if (segment.equals("**")) {
        return walk.under(directory).stream();
      }
      if (segment.matches("[^*?\\[{]*")) {
        return Stream.of(walk.at(directory.resolve(segment).normalize()));
      }
      PathMatcher glob = Exclusions.Glob.matcher(directory, segment);
      return walk.childrenOf(directory, segment.startsWith(".")).stream()
          .filter(child -> glob.matches(child.getFileName()))
          .map(walk::at);
    }

    private static List<CodeFolder> distinct(Stream<CodeFolder> folders) {
      Map<Path, CodeFolder> byPath = new LinkedHashMap<>();
      folders.forEach(folder -> byPath.putIfAbsent(folder.path(), folder));
      return List.copyOf(byPath.values());
    }

    private Failure noneIn(Path directory, String advice) {
      String where =
          directory.equals(environment.workingDirectory())
              ? "this directory"
              : environment.display(directory);
      return new Failure(
          "There is no "
              + WHAT
              + " at or under "
              + where
              + "."
              + (walk.at(directory).hidden().isEmpty()
                  ? ""
                  : " A hidden folder is searched only if you name it.")
              + advice);
    }
  }
}
