package dev.tfbundle.pack.cache;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.Optional;

/** A JSON file whose first line is the hash of the rest, so that damage reads as absence. */
final class ChecksummedJsonFile {
  private static final int HASH_LINE = 65;

  private ChecksummedJsonFile() {}

  static void write(Path file, Object value, Path temporary) throws IOException {
    String json = new String(JsonWriter.compact(value), UTF_8);
    byte[] content = (Sha256.of(json) + "\n" + json).getBytes(UTF_8);
    // Renaming over a file makes some file systems wait for the disk.
    if (holds(file, content)) {
      touch(file);
    } else {
      Disk.move(FileOutput.write(temporary, content), file);
    }
  }

  static Optional<Json> read(Path file) {
    try {
      String text = new String(Disk.read(file, Limits.DOCUMENT_BYTES), UTF_8);
      if (text.length() < HASH_LINE
          || !text.startsWith(Sha256.of(text.substring(HASH_LINE)).hex())) {
        return Optional.empty();
      }
      return Optional.of(Json.parse(text.substring(HASH_LINE), file.toString()));
    } catch (Failure missingOrUnreadable) {
      return Optional.empty();
    }
  }

  /** Marks a file as used now, which is what pruning goes by. */
  static void touch(Path file) {
    try {
      Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
    } catch (IOException prunedOrAnotherUsers) {
      // At worst it is pruned a little early.
    }
  }

  private static boolean holds(Path file, byte[] content) {
    try {
      return Files.size(file) == content.length && Arrays.equals(Files.readAllBytes(file), content);
    } catch (IOException absent) {
      return false;
    }
  }
}
