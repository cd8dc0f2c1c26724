package dev.tfbundle.site.server;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FairQueueTest {
  private static String started(FairQueue<Integer> queue) {
    return Stream.generate(queue::start)
        .takeWhile(Optional::isPresent)
        .map(next -> next.orElseThrow().client())
        .collect(joining());
  }

  /** Each letter is a request of that client. There are four threads. */
  @ParameterizedTest
  @CsvSource({"aaaaaa,aaa", "aaaaab,abaa", "aaabbb,abab", "abcde,abcd"})
  void theClientWithTheFewestGoesFirstAndNoneHasEveryThread(String arrived, String expected) {
    FairQueue<Integer> queue = new FairQueue<>(4);
    arrived.chars().forEach(client -> queue.add(Character.toString(client), 0));

    assertThat(started(queue)).isEqualTo(expected);
    assertThat(queue.waiting()).isEqualTo(arrived.length() - expected.length());
    queue.finish("a");
    assertThat(started(queue)).hasSize(1);
  }
}
