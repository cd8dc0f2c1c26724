package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;

/** Writes the length-prefixed lines of git's wire protocol. */
public final class PacketLines {
  static final int PREFIX_SIZE = 4;
  static final int LONGEST = 65520;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

  public PacketLines add(String line) {
    byte[] content = (line + "\n").getBytes(UTF_8);
    if (content.length + PREFIX_SIZE > LONGEST) {
      throw new Failure(Words.quote(line) + " is too long to send to git.");
    }
    bytes.writeBytes(
        HexFormat.of().toHexDigits((short) (content.length + PREFIX_SIZE)).getBytes(UTF_8));
    bytes.writeBytes(content);
    return this;
  }

  /** Ends a section. */
  public PacketLines flush() {
    bytes.writeBytes("0000".getBytes(UTF_8));
    return this;
  }

  public byte[] toArray() {
    return bytes.toByteArray();
  }
}
