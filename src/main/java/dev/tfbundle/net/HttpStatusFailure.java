package dev.tfbundle.net;

import dev.tfbundle.support.Failure;

/** A server's refusal, with its status for callers that treat some refusals as answers. */
public final class HttpStatusFailure extends Failure {
  private static final long serialVersionUID = 1L;

  private final int status;

  HttpStatusFailure(int status, String message) {
    super(message);
    this.status = status;
  }

  public int status() {
    return status;
  }
}
