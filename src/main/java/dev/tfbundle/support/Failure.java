package dev.tfbundle.support;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An expected failure: one or more problems, each worded for the user. */
public class Failure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient List<String> problems;
  private final transient Object event;

  public Failure(String problem) {
    this(List.of(problem), null);
  }

  public Failure(String problem, Throwable cause) {
    this(List.of(problem), cause);
  }

  public Failure(List<String> problems, @Nullable Throwable cause) {
    this(problems, cause, new Object());
  }

  private Failure(List<String> problems, @Nullable Throwable cause, Object event) {
    super(String.join("\n", problems), cause);
    this.problems = List.copyOf(problems);
    this.event = event;
  }

  /** Words an I/O error; {@code action} completes "Cannot ...". */
  public static Failure cannot(String action, IOException cause) {
    String reason = reason(cause);
    // The path is not said twice.
    if (cause instanceof FileSystemException fault
        && fault.getFile() != null
        && action.endsWith(fault.getFile())) {
      reason = reason.replace(" (" + fault.getFile() + ")", "");
    }
    return new Failure("Cannot " + action + ": " + reason, cause);
  }

  /** Java leaves the reason out of its commonest file errors, so it is put back here. */
  public static String reason(IOException cause) {
    if (cause instanceof NoSuchFileException missing) {
      return "no such file or directory (" + missing.getFile() + ")";
    }
    if (cause instanceof AccessDeniedException denied) {
      return "permission denied (" + denied.getFile() + ")";
    }
    if (cause instanceof FileAlreadyExistsException taken) {
      return "a file is in the way (" + taken.getFile() + ")";
    }
    if (cause instanceof NotDirectoryException file) {
      return "not a directory (" + file.getFile() + ")";
    }
    String message = cause.getMessage();
    if (message == null) {
      return cause instanceof EOFException
          ? "the data ends early"
          : cause.getClass().getSimpleName();
    }
    return message;
  }

  public List<String> problems() {
    return problems;
  }

  /** The same problems, each introduced by what was being worked on. */
  public Failure about(Object subject) {
    return reworded(problem -> subject + ": " + problem);
  }

  public Failure reworded(UnaryOperator<String> wording) {
    return new Failure(problems.stream().map(wording).toList(), this, event);
  }

  /** Whether this is, rewords or gathers a failure of that kind. */
  public boolean involves(Class<? extends Failure> kind) {
    return kind.isInstance(this)
        || Stream.concat(Stream.ofNullable(getCause()), Stream.of(getSuppressed()))
            .anyMatch(part -> part instanceof Failure failure && failure.involves(kind));
  }

  /** The same for every rewording of one failure. */
  Object event() {
    return event;
  }

  /** The first line of its first problem. */
  public String summary() {
    return problems.get(0).lines().findFirst().orElse("");
  }
}
