package dev.tfbundle.cli.commands;

import dev.tfbundle.support.Failure;

/** Flags that are each valid but do not go together. The exit status is 2. */
public final class UsageFailure extends Failure {
  private static final long serialVersionUID = 1L;

  UsageFailure(String problem) {
    super(problem);
  }
}
