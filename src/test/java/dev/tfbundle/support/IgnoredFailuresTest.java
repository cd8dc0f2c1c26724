package dev.tfbundle.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class IgnoredFailuresTest {
  private static String failing(Failure failure) {
    throw failure.about("a file");
  }

  @Test
  void badInputIsAnAnswerAndAnIoErrorIsNot() {
    assertThat(IgnoredFailures.ifValid(() -> failing(new Failure("not a version")))).isEmpty();
    assertThatThrownBy(
            () ->
                IgnoredFailures.ifValid(
                    () -> failing(Failure.cannot("read", new IOException("the disk failed")))))
        .hasMessageContaining("the disk failed");
  }
}
