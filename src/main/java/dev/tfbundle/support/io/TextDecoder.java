package dev.tfbundle.support.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.nio.file.Path;

/** Decodes text files as people really save them. All text input comes through here. */
public final class TextDecoder {
  /** Stands for bytes that were not valid in the file's encoding. */
  public static final char UNDECODABLE = 0xFFFD;

  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final char DOS_END_OF_FILE = 0x1A;

  private TextDecoder() {}

  public static String read(Path file, int limit) {
    return decode(Disk.read(file, limit));
  }

  /** The text with no byte-order mark and with LF line ends. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charsetOf(bytes));
    int start = 0;
    int end = text.length();
    while (start < end && text.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    while (start < end && text.charAt(end - 1) == DOS_END_OF_FILE) {
      end--;
    }
    return text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
  }

  // These files start with a mark or an ASCII character, so zero bytes give the encoding away.
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes.length >= 2
        && (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF))) {
      return java.nio.charset.StandardCharsets.UTF_16BE;
    }
    if (bytes.length >= 2
        && (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE))) {
      return java.nio.charset.StandardCharsets.UTF_16LE;
    }
    return UTF_8;
  }
}
