package dev.tfbundle.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SkippedTestsTest {
  private static final Instant START = Instant.parse("2020-01-01T00:00:00Z");
  private static final String NO_GIT =
      "<skipped>org.opentest4j.TestAbortedException: Assumption failed: git is not on PATH\n"
          + " at a.B</skipped>";

  @TempDir Path root;

  private Path report(String path, String skips) throws IOException {
    Path file = root.resolve(path);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, "<testsuite><testcase>" + skips + "</testcase></testsuite>");
  }

  private List<String> summary() throws IOException {
    return SkippedTests.summary(START, List.of(root.resolve("unit"), root.resolve("it")));
  }

  @Test
  void reasonsAreCountedAcrossReports() throws IOException {
    report("unit/TEST-a.xml", NO_GIT + "<skipped message='only on Linux'/>");
    report("it/TEST-b.xml", NO_GIT + "<skipped/>");
    assertThat(summary())
        .containsExactly(
            "2 skipped: git is not on PATH",
            "1 skipped: no reason was given",
            "1 skipped: only on Linux");
  }

  @Test
  void anEarlierBuildDoesNotCount() throws IOException {
    Files.setLastModifiedTime(
        report("unit/TEST-a.xml", NO_GIT), FileTime.from(START.minusSeconds(1)));
    assertThat(summary()).isEmpty();
    report("unit/TEST-b.xml", "");
    assertThat(summary()).containsExactly("No test was skipped.");
  }
}
