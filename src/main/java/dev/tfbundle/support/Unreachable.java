package dev.tfbundle.support;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A host gave no answer at all. */
public final class Unreachable extends Failure {
  private static final long serialVersionUID = 1L;

  public Unreachable(String problem, @Nullable Throwable cause) {
    super(List.of(problem), cause);
  }

  /** For a failure to get a provider or a module from this host. */
  public static Failure withAdvice(Failure failure, Object host) {
    return failure.involves(Unreachable.class)
        ? failure.reworded(
            problem ->
                problem
                    + "\nIf "
                    + host
                    + " exists only on the air-gapped side, pass -external="
                    + host
                    + ".")
        : failure;
  }
}
