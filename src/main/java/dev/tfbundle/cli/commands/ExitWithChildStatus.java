package dev.tfbundle.cli.commands;

/** Ends the program with another program's exit status, and prints nothing. */
public final class ExitWithChildStatus extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public final int status;

  ExitWithChildStatus(int status) {
    this.status = status;
  }
}
