package dev.tfbundle.support;

import java.util.function.Supplier;

/** Receives progress and warnings, from any thread. Only the command line prints them. */
public interface Reporter {
  /** One download, from start to end. */
  interface Transfer {
    /** For a download that is announced some other way. */
    Transfer SILENT =
        new Transfer() {
          @Override
          public void progress(long bytes, long total) {}

          @Override
          public void end(boolean complete) {}
        };

    /** {@code total} is negative while unknown. */
    void progress(long bytes, long total);

    void end(boolean complete);
  }

  void warn(String message);

  /** A warning that an estate may have hundreds of. {@code kind} is the same for all of them. */
  default void warn(String kind, String place, String message) {
    warn(message);
  }

  /** Whether many messages of one kind are shown as one. */
  default boolean isBrief() {
    return false;
  }

  void note(String message);

  /** A step of the work, such as a fetch. There may be hundreds, so not all need be shown. */
  default void progress(String message) {
    note(message);
  }

  /** Detail for {@code TF_LOG}. */
  void trace(String message);

  /** Runs a program that may ask the user something, and keeps off the terminal meanwhile. */
  default <T> T yieldingTerminal(Supplier<T> program) {
    return program.get();
  }

  Transfer transfer(String label);

  /** The same for work that is counted in steps, and not in bytes. */
  default Transfer steps(String label) {
    return Transfer.SILENT;
  }

  /** The same for an upload. */
  default Transfer upload(String label) {
    return transfer(label);
  }
}
