package dev.tfbundle.support;

/** A sure answer that something does not exist, as opposed to a failure to find out. */
public final class NotFound extends Failure {
  private static final long serialVersionUID = 1L;

  public NotFound(String problem) {
    super(problem);
  }
}
