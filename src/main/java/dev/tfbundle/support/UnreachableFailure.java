package dev.tfbundle.support;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A host gave no answer at all. */
public final class UnreachableFailure extends Failure {
  private static final long serialVersionUID = 1L;

  public UnreachableFailure(String problem, @Nullable Throwable cause) {
    super(List.of(problem), cause);
  }

  /** For a failure to get a provider or a module from this host. */
  public static Failure withAdvice(Failure failure, Object host) {
    return failure.involves(UnreachableFailure.class)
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
