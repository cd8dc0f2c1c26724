package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;

class ConnectionTunerTest {
  private static final long TICK = ConnectionTuner.WINDOW_NANOS / 10;

  /** The widths that a download goes through, on a line that gives so many bytes a tick. */
  private static List<Integer> widths(IntUnaryOperator bytesFor, double shareWaiting) {
    ConnectionTuner tuner = new ConnectionTuner();
    List<Integer> widths = new ArrayList<>(List.of(1));
    long received = 0;
    for (long tick = 0; tick < 200; tick++) {
      int width = widths.get(widths.size() - 1);
      received += bytesFor.applyAsInt(width);
      int next =
          tuner.after(
              new MultiRangeDownload.Reading(
                  tick * TICK, received, (long) (tick * TICK * shareWaiting), width));
      if (next != width) {
        widths.add(next);
      }
    }
    return widths;
  }

  @Test
  void aLimitOnEachConnectionIsAnsweredWithMore() {
    assertThat(widths(width -> width * 1000, 0.9)).containsExactly(1, 2, 8);
  }

  @Test
  void aLimitOnTheWholeLinkEndsInOneConnection() {
    assertThat(widths(width -> 1000, 0.9)).containsExactly(1, 2, 1);
    assertThat(widths(width -> 800 + width * 200, 0.9)).containsExactly(1, 2, 1, 2, 1);
  }

  @Test
  void aBusyProcessorAsksForNoMore() {
    assertThat(widths(width -> width * 1000, 0.1)).containsExactly(1);
  }
}
