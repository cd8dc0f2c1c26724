package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Writes and reads the length-prefixed lines of git's wire protocol. */
public final class GitPacketLines {
  private static final int PREFIX_SIZE = 4;
  private static final int LONGEST = 65520;
  private static final Pattern LENGTH = Pattern.compile("\\p{XDigit}{4}");
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  public GitPacketLines add(String line) {
    byte[] content = (line + "\n").getBytes(UTF_8);
    if (content.length + PREFIX_SIZE > LONGEST) {
      throw new Failure(MessageText.quote(line) + " is too long to send to git.");
    }
    bytes.writeBytes(
        HexFormat.of().toHexDigits((short) (content.length + PREFIX_SIZE)).getBytes(UTF_8));
    bytes.writeBytes(content);
    return this;
  }

  /** Ends a section. */
  public GitPacketLines flush() {
    bytes.writeBytes("0000".getBytes(UTF_8));
    return this;
  }

  public byte[] toArray() {
    return bytes.toByteArray();
  }

  /** The lines, a character to each byte. {@code malformed} words a fault. */
  static List<String> parse(byte[] bytes, Function<String, Failure> malformed) {
    String body = new String(bytes, ISO_8859_1);
    List<String> lines = new ArrayList<>();
    int start = 0;
    do {
      int content = start + PREFIX_SIZE;
      if (content > body.length() || !LENGTH.matcher(body).region(start, content).matches()) {
        throw malformed.apply("a line does not start with its length");
      }
      int length = Integer.parseInt(body, start, content, 16);
      int end = length == 0 ? content : start + length;
      if (end < content || end > body.length() || length > LONGEST) {
        throw malformed.apply("a line is not as long as it says");
      }
      if (length > 0) {
        lines.add(body.substring(content, body.charAt(end - 1) == '\n' ? end - 1 : end));
      }
      start = end;
    } while (start < body.length());
    return lines;
  }
}
