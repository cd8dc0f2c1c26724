package dev.tfbundle.cli;

/** Ends the program with another program's exit status, and prints nothing. */
final class ExitStatus extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int status;

  ExitStatus(int status) {
    this.status = status;
  }
}
