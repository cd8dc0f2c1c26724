package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Failure;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class GitFetchRequestTest {
  private static final String ID = "a".repeat(40);
  private static final byte[] FETCH =
      new GitPacketLines()
          .add("want " + ID + " agent=git/2")
          .add("deepen 1")
          .flush()
          .add("have " + ID)
          .add("done")
          .toArray();

  @Test
  void readsAFetch() {
    assertThat(GitFetchRequest.parse(FETCH))
        .isEqualTo(new GitFetchRequest(new TreeSet<>(Set.of(ID)), true, true, true));
  }

  @Test
  void takesTheProbeThatPrecedesALargeRequest() {
    assertThat(GitFetchRequest.parse("0000".getBytes(UTF_8)))
        .isEqualTo(new GitFetchRequest(new TreeSet<>(), false, false, false));
  }

  @Test
  void refusesWhatGitWouldNotSend() {
    for (String body :
        List.of(
            "",
            "00",
            "0001",
            "0004",
            "-001",
            "ffffwant",
            "0009done\n",
            "000bwant x\n",
            new String(FETCH, UTF_8) + "0009done\n")) {
      assertThatThrownBy(() -> GitFetchRequest.parse(body.getBytes(UTF_8)))
          .as(body)
          .isInstanceOf(Failure.class);
    }
  }
}
