package dev.tfbundle.support;

/** A failure that is no fault of the code being read, and that no rule may pass over. */
public final class Obstacle extends Failure {
  private static final long serialVersionUID = 1L;

  public Obstacle(Failure cause) {
    super(cause.problems(), cause);
  }
}
