package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.TextDecoder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Decoded HCL text. A confidential file's lines are never quoted, since they may hold tokens. */
public final class SourceFile {
  private final String name;
  private final String text;
  private final boolean confidential;
  private final Map<String, String> fromEnvironment;
  private int @Nullable [] lineStarts;

  public SourceFile(String name, String text, boolean confidential) {
    this(name, text, confidential, Map.of());
  }

  private SourceFile(
      String name, String text, boolean confidential, Map<String, String> fromEnvironment) {
    this.fromEnvironment = fromEnvironment;
    this.name = name;
    this.text = text;
    this.confidential = confidential;
  }

  public static SourceFile read(Path file, String name) {
    return new SourceFile(name, TextDecoder.read(file, Limits.DOCUMENT_BYTES), false);
  }

  public static SourceFile readConfidential(Path file) {
    return new SourceFile(file.toString(), TextDecoder.read(file, Limits.DOCUMENT_BYTES), true);
  }

  /** The same generated file, knowing which texts in it came from which environment variable. */
  public SourceFile holding(Map<String, String> textsFromEnvironment) {
    return new SourceFile(name, text, confidential, textsFromEnvironment);
  }

  Map<String, String> fromEnvironment() {
    return fromEnvironment;
  }

  public String name() {
    return name;
  }

  public boolean holds(String part) {
    return text.contains(part);
  }

  public String text() {
    return text;
  }

  boolean confidential() {
    return confidential;
  }

  /** The line of an offset, from 1. */
  int lineOf(int offset) {
    int index = Arrays.binarySearch(lineStarts(), offset);
    return index >= 0 ? index + 1 : -index - 1;
  }

  int lineStart(int line) {
    return lineStarts()[line - 1];
  }

  int lineEnd(int line) {
    return line < lineStarts().length ? lineStarts()[line] - 1 : text.length();
  }

  // Indexed at the first error, so that a file with many of them is not scanned for each.
  private synchronized int[] lineStarts() {
    if (lineStarts == null) {
      lineStarts =
          IntStream.rangeClosed(0, text.length())
              .filter(i -> i == 0 || text.charAt(i - 1) == '\n')
              .toArray();
    }
    return lineStarts;
  }
}
