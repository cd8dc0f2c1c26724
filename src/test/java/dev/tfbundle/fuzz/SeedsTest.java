package dev.tfbundle.fuzz;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SeedsTest {
  static Set<String> targets() {
    return FuzzTargets.TARGETS.keySet();
  }

  /** With only refused seeds, the fuzzer may never get past the first check. */
  @ParameterizedTest
  @MethodSource("targets")
  void someSeedIsAccepted(String name) {
    FuzzTargets.Target target = requireNonNull(FuzzTargets.TARGETS.get(name));
    assertThat(target.seeds()).anyMatch(seed -> FuzzTargets.accepts(target, seed));
  }

  @Test
  void theScriptRunsEveryTarget() throws IOException {
    String names =
        Files.readString(Path.of("scripts/fuzz"))
            .replaceFirst("(?s).*set -- (.*?)\nclasspath=.*", "$1");
    assertThat(names.split("[\\s\\\\]+")).containsExactlyInAnyOrderElementsOf(targets());
  }
}
