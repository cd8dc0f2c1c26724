package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the real script against a stand-in for a JDK, since only Windows has the module. */
class StandaloneRuntimeTest extends Workspace {
  private void program(String path, String body) throws IOException {
    Disk.setMode(write(path, "#!/bin/sh\n" + body + "\n"), true);
  }

  @ParameterizedTest
  @CsvSource({"jdk.crypto.mscapi, true", "java.xml, false"})
  void theRuntimeReadsWindowsAuthoritiesWhereTheJdkCan(String module, boolean included)
      throws IOException {
    Programs.requireTar("-czf");
    write("scripts/build-standalone", Files.readString(Path.of("scripts/build-standalone")));
    write("bundle-1/README.md", "");
    program("scripts/release-archive", "tar -czf bundle-1.tar.gz bundle-1 && echo bundle-1.tar.gz");
    program("jdk/bin/java", "printf 'java.base@17\\r\\n" + module + "@17\\r\\n'");
    program("jdk/bin/jlink", "echo \"$2\" >modules");
    variables.put("JAVA_HOME", work.resolve("jdk").toString());
    run(work, "sh", "scripts/build-standalone").succeeds();
    assertThat(read("modules").contains("jdk.crypto.mscapi")).isEqualTo(included);
  }
}
