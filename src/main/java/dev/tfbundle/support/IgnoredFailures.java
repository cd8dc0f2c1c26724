package dev.tfbundle.support;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Work whose failure is an answer, and is not reported from here. */
public final class IgnoredFailures {
  private IgnoredFailures() {}

  /** Nothing if the input is not valid. An I/O error is still thrown. */
  public static <R> Optional<R> ifValid(Supplier<R> work) {
    try {
      return Optional.of(work.get());
    } catch (Failure failure) {
      if (Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
          .anyMatch(IOException.class::isInstance)) {
        throw failure;
      }
      return Optional.empty();
    }
  }

  /**
   * Nothing after an I/O error too. Only for a first look at files that are read again, and
   * reported, wherever they matter.
   */
  public static <R> Optional<R> ifReadable(Problems.Computation<R> work) {
    try {
      return Optional.of(work.get());
    } catch (Failure | IOException reportedLater) {
      return Optional.empty();
    }
  }

  /** As {@link #ifValid}, for each item. */
  public static <T, R> List<R> eachValid(Collection<T> items, Function<T, R> work) {
    return items.stream().flatMap(item -> ifValid(() -> work.apply(item)).stream()).toList();
  }

  /** As {@link #ifReadable}, for each item. */
  public static <T, R> List<R> eachReadable(Collection<T> items, WorkerPool.Task<T, R> work) {
    return items.stream().flatMap(item -> ifReadable(() -> work.apply(item)).stream()).toList();
  }
}
