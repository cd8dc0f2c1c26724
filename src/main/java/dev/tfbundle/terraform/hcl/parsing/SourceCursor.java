package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A reading position in HCL text, which knows blanks, comments and names. */
final class SourceCursor {
  static final char END = 0xFFFF;

  private final SourceFile file;
  private final String text;
  private final @Nullable SourcePosition fixedPosition;
  private int offset;
  private int depth;

  SourceCursor(SourceFile file) {
    this(file, file.text(), null);
  }

  private SourceCursor(SourceFile file, String text, @Nullable SourcePosition fixedPosition) {
    this.file = file;
    this.text = text;
    this.fixedPosition = fixedPosition;
  }

  /** Reads text that was decoded from a string; everything in it is placed at that string. */
  static SourceCursor inside(SourcePosition string, String text) {
    return new SourceCursor(string.file(), text, string);
  }

  /** Another cursor in the same text. */
  SourceCursor at(int place) {
    SourceCursor other = new SourceCursor(file, text, fixedPosition);
    other.offset = place;
    return other;
  }

  SourcePosition position() {
    return fixedPosition != null ? fixedPosition : new SourcePosition(file, offset);
  }

  int offset() {
    return offset;
  }

  void rewind(int earlier) {
    offset = earlier;
  }

  boolean atEnd() {
    return offset >= text.length();
  }

  char peek() {
    return peek(0);
  }

  char peek(int ahead) {
    return offset + ahead < text.length() ? text.charAt(offset + ahead) : END;
  }

  char next() {
    return text.charAt(offset++);
  }

  boolean sees(String token) {
    return text.startsWith(token, offset);
  }

  boolean take(String token) {
    boolean seen = sees(token);
    if (seen) {
      offset += token.length();
    }
    return seen;
  }

  void expect(String token, String expected) {
    if (!take(token)) {
      throw unexpected(expected);
    }
  }

  /** Takes what the pattern matches here, if it does. */
  Optional<String> take(Pattern pattern) {
    Matcher match = pattern.matcher(text).region(offset, text.length());
    if (!match.lookingAt()) {
      return Optional.empty();
    }
    offset = match.end();
    return Optional.of(match.group());
  }

  boolean seesName() {
    return !atEnd() && (peek() == '_' || Character.isLetter(text.codePointAt(offset)));
  }

  String name(boolean withDots) {
    if (!seesName()) {
      throw unexpected("a name");
    }
    int start = offset;
    while (!atEnd()) {
      int c = text.codePointAt(offset);
      if (!(c == '-'
          || (withDots && c == '.')
          || (Character.isUnicodeIdentifierPart(c) && !Character.isIdentifierIgnorable(c)))) {
        break;
      }
      offset += Character.charCount(c);
    }
    return text.substring(start, offset);
  }

  boolean takeKeyword(String keyword) {
    int start = offset;
    if (sees(keyword) && name(false).equals(keyword)) {
      return true;
    }
    offset = start;
    return false;
  }

  /** Skips blanks and comments, and line ends too if asked. */
  void skip(boolean lineEnds) {
    while (true) {
      char c = peek();
      if (c == ' ' || c == '\t' || (lineEnds && c == '\n')) {
        offset++;
      } else if (c == '#' || (c == '/' && sees("//"))) {
        int end = text.indexOf('\n', offset);
        offset = end < 0 ? text.length() : end;
      } else if (c == '/' && sees("/*")) {
        int end = text.indexOf("*/", offset + 2);
        if (end < 0) {
          throw position().error("This comment is never closed with */.");
        }
        offset = end + 2;
      } else {
        return;
      }
    }
  }

  void descend() {
    if (++depth > Limits.NESTING) {
      throw position().nestedTooDeep();
    }
  }

  void ascend() {
    depth--;
  }

  Failure unexpected(String expected) {
    String found;
    if (atEnd()) {
      found = "the end of the file";
    } else if (peek() == '\n') {
      found = "the end of the line";
    } else {
      found = '"' + Character.toString(text.codePointAt(offset)) + '"';
    }
    return position()
        .error("Expected " + expected + ", but found " + found + "." + lookalikeHint(text, offset));
  }

  /** Names the characters that word processors and web pages put in place of plain ones. */
  static String lookalikeHint(String text, int offset) {
    char c = offset >= 0 && offset < text.length() ? text.charAt(offset) : END;
    if ("“”„‟‘’«»".indexOf(c) >= 0) {
      return " That is a curly quote, as pasted from a web page: use straight quotes (\").";
    }
    if (c == '\'') {
      return " Strings take double quotes (\").";
    }
    if (c == TextDecoder.UNDECODABLE) {
      return " The text here is not valid UTF-8; it may be a curly quote. Save the file as UTF-8.";
    }
    if (c > '~' && (Character.isSpaceChar(c) || Character.getType(c) == Character.FORMAT)) {
      return " That is an invisible character, "
          + Character.getName(c)
          + ": retype it as a plain space or remove it.";
    }
    return "";
  }
}
