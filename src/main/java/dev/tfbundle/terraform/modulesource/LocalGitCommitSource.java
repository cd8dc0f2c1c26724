package dev.tfbundle.terraform.modulesource;

import dev.tfbundle.support.io.RelativePaths;
import java.nio.file.Path;

/**
 * A directory of a git repository on this machine, as it is at a ref. The repository travels with
 * the user's code, so a bundle holds no copy of it.
 *
 * @param subdirectory "." for the repository's top
 */
public record LocalGitCommitSource(Path repository, String ref, String subdirectory) {
  /** Why only the user's own units may name one. */
  public static final String RULE =
      "Downloaded code may not read a git repository of this machine, whose history may hold"
          + " secrets. Name the repository by its URL.";

  /** For messages, since the files are not the ones in the working tree. */
  public String shownAs() {
    return RelativePaths.clean("(git " + ref.replace('/', '-') + ")/" + subdirectory);
  }
}
