package dev.tfbundle.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class AbridgedListTest {
  @Test
  void countsOnlyWhatIsLeftOut() {
    assertThat(MessageText.abridge(List.of(), 2)).isEqualTo("none");
    assertThat(MessageText.abridge(List.of("a", "b"), 2)).isEqualTo("a, b");
    assertThat(MessageText.abridge(List.of("a", "b", "c"), 2)).isEqualTo("a, b and 1 more");
  }
}
