package dev.tfbundle.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class AttemptsTest {
  private static String failing(Failure failure) {
    throw failure.about("a file");
  }

  @Test
  void badInputIsAnAnswerAndAnIoErrorIsNot() {
    assertThat(Attempts.ifValid(() -> failing(new Failure("not a version")))).isEmpty();
    assertThatThrownBy(
            () ->
                Attempts.ifValid(
                    () -> failing(Failure.cannot("read", new IOException("the disk failed")))))
        .hasMessageContaining("the disk failed");
  }
}
