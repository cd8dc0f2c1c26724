package dev.tfbundle.net;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds out by trial whether more connections make one download faster. */
final class ConnectionTuner implements MultiRangeDownload.Width {
  static final int WIDEST = 8;
  static final long WINDOW_NANOS = 300_000_000L;
  private static final int MOST_TRIALS = 2;
  private static final double LEAST_WAITING = 0.4;
  private static final double LEAST_GAIN = 1.3;
  private static final double DOUBTFUL_GAIN = 1.15;

  private int connections = 1;
  private int trials;
  private double rateAlone;
  private MultiRangeDownload.@Nullable Reading latest;
  private long elapsed;
  private long received;
  private long waited;

  @Override
  public int after(MultiRangeDownload.Reading now) {
    MultiRangeDownload.Reading before = Objects.requireNonNullElse(latest, now);
    latest = now;
    // Only time in which every connection delivers counts, so that no handshake is in a window.
    if (connections == WIDEST || before.flowing() != connections || now.flowing() != connections) {
      return connections;
    }
    elapsed += now.nanos() - before.nanos();
    received += now.received() - before.received();
    waited += now.waitedNanos() - before.waitedNanos();
    if (elapsed >= WINDOW_NANOS) {
      judge((double) received / elapsed, waited >= elapsed * LEAST_WAITING);
      elapsed = 0;
      received = 0;
      waited = 0;
    }
    return connections;
  }

  private void judge(double rate, boolean networkIsTheLimit) {
    if (connections == 2) {
      connections = rate >= rateAlone * LEAST_GAIN ? WIDEST : 1;
      // A trial costs a new connection, so only one that left a doubt is repeated.
      trials = rate < rateAlone * DOUBTFUL_GAIN ? MOST_TRIALS : trials;
    } else if (networkIsTheLimit && trials < MOST_TRIALS) {
      trials++;
      rateAlone = rate;
      connections = 2;
    }
  }
}
