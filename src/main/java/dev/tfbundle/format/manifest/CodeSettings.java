package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.RelativePaths;
import java.util.Collections;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * How the code was read at build time, so that later commands read it in the same way with no flag.
 */
public record CodeSettings(SortedSet<String> testDirectories, ExternalPrefixes external) {
  public static final CodeSettings NONE =
      new CodeSettings(Collections.emptySortedSet(), ExternalPrefixes.NONE);

  public CodeSettings {
    testDirectories =
        Collections.unmodifiableSortedSet(
            testDirectories.stream()
                .map(CodeSettings::testDirectory)
                .collect(Collectors.toCollection(TreeSet::new)));
  }

  /**
   * The directory in its plain spelling. Like Terraform, this takes only one inside the root
   * module.
   */
  public static String testDirectory(String text) {
    String clean = RelativePaths.clean(text.replace('\\', '/'));
    if (text.matches("(?s)([/\\\\]|[A-Za-z]:).*") || (clean + "/").startsWith("../")) {
      throw new Failure(
          "The test directory "
              + Words.quote(text)
              + " must be a relative path inside each root module.");
    }
    return clean;
  }

  public CodeSettings and(CodeSettings other) {
    SortedSet<String> all = new TreeSet<>(testDirectories);
    all.addAll(other.testDirectories);
    return new CodeSettings(all, external.and(other.external));
  }

  public CodeSettings withExternal(ExternalPrefixes other) {
    return new CodeSettings(testDirectories, other);
  }

  /** For a directory into which that bundle is installed. */
  public CodeSettings followedBy(Manifest later) {
    return and(later.code()).withExternal(external.followedBy(later));
  }
}
