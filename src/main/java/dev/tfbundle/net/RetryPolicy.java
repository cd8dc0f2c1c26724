package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.UnreachableFailure;
import dev.tfbundle.support.WorkerPool;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import okhttp3.HttpUrl;
import okhttp3.Response;

/** The retry budget of one request, with exponential back-off. */
final class RetryPolicy {
  /** A status that is worth another try, and how long the server asked to be left alone. */
  static final class Busy extends IOException {
    private static final long serialVersionUID = 1L;

    private final Duration delay;

    private final boolean rateLimit;

    /** Closes the response. */
    Busy(HttpUrl asked, Response response) {
      super(answer(asked, response));
      rateLimit = isRateLimit(response);
      delay = requestedWait(response);
    }

    private static String answer(HttpUrl asked, Response response) {
      String host = Urls.authority(response.request().url());
      return (host.equals(Urls.authority(asked)) ? "the server" : host)
          + " answered "
          + ServerErrorText.withStatus(ServerErrorText.startOf(response))
          + (isRateLimit(response) ? " as a rate limit" : "");
    }

    private static Duration requestedWait(Response response) {
      String seconds =
          Objects.requireNonNullElse(
              response.header(
                  "Retry-After",
                  response.header("X-RateLimit-Reset", response.header("RateLimit-Reset"))),
              "");
      if (seconds.matches("[0-9]{1,9}(\\.[0-9]+)?")) {
        return Duration.ofMillis((long) (Double.parseDouble(seconds) * 1000));
      }
      // GitHub and GitLab give the moment of the reset, in seconds since 1970.
      Instant until =
          seconds.matches("[0-9]{10}") && isRateLimit(response)
              ? Instant.ofEpochSecond(Long.parseLong(seconds))
              : response.headers().getInstant("Retry-After");
      return until == null ? Duration.ZERO : Duration.between(Instant.now(), until);
    }
  }

  private static final Duration FIRST_WAIT = Duration.ofMillis(250);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
  private static final Duration LONGEST_REQUESTED_WAIT = Duration.ofMinutes(5);

  private final int allowed;
  private final Reporter reporter;
  private int used;

  RetryPolicy(int allowed, Reporter reporter) {
    this.allowed = allowed;
    this.reporter = reporter;
  }

  /** Some servers answer 403 for a rate limit, and only the headers tell it from a refusal. */
  static boolean isRateLimit(Response response) {
    boolean limited =
        response.header("Retry-After") != null
            || "0"
                .equals(
                    response.header(
                        "X-RateLimit-Remaining", response.header("RateLimit-Remaining")));
    return response.code() == 429 || (response.code() == 403 && limited);
  }

  /** Progress earns a fresh budget, so a long download survives any number of cuts. */
  void reset() {
    used = 0;
  }

  /** Waits before the next try, or gives up. */
  void pause(String target, IOException cause) {
    pause(target, cause, true);
  }

  void pause(String target, IOException cause, boolean isDownload) {
    String reason = reason(cause);
    if (used >= allowed) {
      String problem =
          "Cannot reach "
              + target
              + ": "
              + reason
              + " ("
              + MessageText.count(used + 1L, "attempt")
              + "). "
              + (cause instanceof Busy busy && busy.rateLimit
                  ? "Try again later"
                  : "Check the network and HTTPS_PROXY")
              + (isDownload ? ", or build from the cache with -offline." : ".");
      throw cause instanceof Busy
          ? new Failure(problem, cause)
          : new UnreachableFailure(problem, cause);
    }
    Duration backOff =
        Collections.min(
            List.of(FIRST_WAIT.multipliedBy(1L << Math.min(2 * used++, 10)), LONGEST_WAIT));
    Duration wait =
        cause instanceof Busy busy ? Collections.max(List.of(busy.delay, backOff)) : backOff;
    if (wait.compareTo(LONGEST_REQUESTED_WAIT) > 0) {
      throw new Failure(
          "Cannot reach "
              + target
              + ": "
              + reason
              + " and asks for a wait of "
              + wait.toSeconds()
              + " seconds. Try again then.",
          cause);
    }
    reporter.note("Retrying " + target + " in " + wait.toMillis() / 1000.0 + " s: " + reason + ".");
    WorkerPool.sleep(wait);
  }

  private static String reason(IOException cause) {
    if (cause instanceof UnknownHostException) {
      return "the host name is not known";
    }
    return cause instanceof InterruptedIOException
        ? "it timed out (TF_REGISTRY_CLIENT_TIMEOUT sets the seconds)"
        : Failure.reason(cause);
  }
}
