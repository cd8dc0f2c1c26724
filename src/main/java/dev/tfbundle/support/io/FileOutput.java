package dev.tfbundle.support.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes files. Java leaves the path out of an error such as a full disk, and this puts it in. */
public final class FileOutput extends OutputStream {
  private static final Pattern FULL =
      Pattern.compile("(?i)no space left|quota exceeded|not enough space");

  private final Path file;
  private final OutputStream out;

  private FileOutput(Path file, OutputStream out) {
    this.file = file;
    this.out = out;
  }

  public static OutputStream open(Path file, java.nio.file.OpenOption... options)
      throws IOException {
    return new FileOutput(file, Files.newOutputStream(file, options));
  }

  public static Path write(Path file, byte[] content) throws IOException {
    try (OutputStream out = open(file)) {
      out.write(content);
    }
    return file;
  }

  public static Path write(Path file, String text) throws IOException {
    return write(file, text.getBytes(UTF_8));
  }

  public static void copy(InputStream in, Path file) throws IOException {
    try (OutputStream out = open(file)) {
      in.transferTo(out);
    }
  }

  /** Returns once the file's content would survive a power cut. */
  public static void sync(Path file) throws IOException {
    // Windows syncs only a file that is open for writing. Elsewhere it may be another user's.
    StandardOpenOption mode =
        Disk.hasModes(file) ? StandardOpenOption.READ : StandardOpenOption.WRITE;
    try (FileChannel channel = FileChannel.open(file, mode)) {
      channel.force(true);
    } catch (IOException e) {
      throw naming(file, e);
    }
  }

  /**
   * Returns once the names in a directory would survive a power cut, where the system offers that.
   */
  public static void syncDirectory(Path directory) {
    try (FileChannel channel = FileChannel.open(directory)) {
      channel.force(true);
    } catch (IOException notOffered) {
      // Windows and some network file systems cannot sync a directory.
    }
  }

  /** Whether this error, or a cause of it, is a full disk or a quota. */
  public static boolean isDiskFull(Throwable error) {
    return Stream.iterate(error, Objects::nonNull, Throwable::getCause)
        .anyMatch(
            cause ->
                cause instanceof IOException
                    && FULL.matcher(String.valueOf(cause.getMessage())).find());
  }

  /** The same error, with the file in it. */
  public static IOException naming(Path file, IOException error) {
    if (error.getClass() != IOException.class) {
      return error;
    }
    IOException named = new FileSystemException(file.toString(), null, error.getMessage());
    named.initCause(error);
    return named;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      throw naming(file, e);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      out.close();
    } catch (IOException e) {
      throw naming(file, e);
    }
  }
}
