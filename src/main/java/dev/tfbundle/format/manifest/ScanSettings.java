package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RelativePaths;
import java.util.Collections;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * How the code was read at build time, so that later commands read it in the same way with no flag.
 */
public record ScanSettings(SortedSet<String> testDirectories, ExternalPrefixes external) {
  public static final ScanSettings NONE =
      new ScanSettings(Collections.emptySortedSet(), ExternalPrefixes.NONE);

  public ScanSettings {
    testDirectories =
        Collections.unmodifiableSortedSet(
            testDirectories.stream()
                .map(ScanSettings::testDirectory)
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
              + MessageText.quote(text)
              + " must be a relative path inside each root module.");
    }
    return clean;
  }

  public ScanSettings and(ScanSettings other) {
    SortedSet<String> all = new TreeSet<>(testDirectories);
    all.addAll(other.testDirectories);
    return new ScanSettings(all, external.and(other.external));
  }

  public ScanSettings withExternal(ExternalPrefixes other) {
    return new ScanSettings(testDirectories, other);
  }

  /** For a directory into which that bundle is installed. */
  public ScanSettings followedBy(Manifest later) {
    return and(later.code()).withExternal(external.followedBy(later));
  }
}
