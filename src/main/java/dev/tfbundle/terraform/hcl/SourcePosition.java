package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import java.util.function.Supplier;

/** A place in a file. Line and column are worked out only when a message needs them. */
public record SourcePosition(SourceFile file, int offset) {
  private static final int EXCERPT_REACH = 100;
  private static final int MASKED_REACH = 5000;

  /** A failure that shows this place and its source line. */
  public Failure error(String message) {
    return new Failure(this + ": " + message + excerpt());
  }

  /** Runs a step whose failures belong to this place. */
  public <T> T locate(Supplier<T> step) {
    try {
      return step.get();
    } catch (Failure failure) {
      throw new Failure(
          failure.problems().stream().map(problem -> this + ": " + problem + excerpt()).toList(),
          failure);
    }
  }

  private String excerpt() {
    if (file.confidential()) {
      return "";
    }
    int line = file.lineOf(offset);
    int start = Math.max(file.lineStart(line), offset - MASKED_REACH);
    // Masked before it is cut to size, since half a URL would no longer be recognised.
    String text =
        SecretMasker.maskUrls(
                file.text().substring(start, Math.min(file.lineEnd(line), offset + MASKED_REACH)))
            .replace('\t', ' ');
    int column = Math.min(offset - start, text.length());
    int from = Math.max(0, column - EXCERPT_REACH);
    String number = Integer.toString(line);
    return "\n"
        + number
        + " | "
        + text.substring(from, Math.min(text.length(), column + EXCERPT_REACH))
        + "\n"
        + " ".repeat(number.length())
        + " | "
        + " ".repeat(column - from)
        + "^";
  }

  @Override
  public String toString() {
    int line = file.lineOf(offset);
    return file.name()
        + ":"
        + line
        + ":"
        + (1 + file.text().codePointCount(file.lineStart(line), offset));
  }

  public Failure nestedTooDeep() {
    return error("This is nested more than the limit of " + Limits.NESTING + " levels deep.");
  }

  /** The line, from 1. */
  public int line() {
    return file.lineOf(offset);
  }

  /** Quotes a word that is written here, unless the file is confidential. */
  public String quote(String word) {
    return file.confidential() ? "(not shown)" : MessageText.quote(word);
  }
}
