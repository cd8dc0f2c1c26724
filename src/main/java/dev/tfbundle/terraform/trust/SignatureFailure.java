package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.Failure;
import java.util.Map;

/** A fault in a key or a signature, for which the signed document is not to blame. */
public final class SignatureFailure extends Failure {
  /** What is at fault. */
  public enum Part {
    KEY,
    PARTNER_SIGNATURE,
    SIGNATURE
  }

  private static final long serialVersionUID = 1L;

  private final Part part;

  SignatureFailure(Part part, Failure fault) {
    super(fault.problems(), fault);
    this.part = part;
  }

  /** Introduces a failure with the name of the part at fault, or else with {@code otherwise}. */
  public static Failure blame(Failure failure, Map<Part, String> names, String otherwise) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SignatureFailure fault) {
        return failure.about(names.getOrDefault(fault.part, otherwise));
      }
    }
    return failure.about(otherwise);
  }
}
