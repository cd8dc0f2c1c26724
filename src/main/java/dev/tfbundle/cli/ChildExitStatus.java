package dev.tfbundle.cli;

/** Ends the program with another program's exit status, and prints nothing. */
final class ChildExitStatus extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int status;

  ChildExitStatus(int status) {
    this.status = status;
  }
}
