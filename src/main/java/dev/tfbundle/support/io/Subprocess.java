package dev.tfbundle.support.io;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.WorkerPool;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import okio.ByteString;

/** Runs another program to its end, with no shell between. */
public final class Subprocess {
  /** How the program ended and what it printed. */
  public record Result(int status, ByteString stdout, String errors) {
    public String output() {
      return TextDecoder.decode(stdout.toByteArray());
    }

    /**
     * What git prints with {@code -z}. A file's name may hold a carriage return, so nothing is
     * tidied.
     */
    public List<String> records() {
      return Stream.of(stdout.utf8().split("\0", -1)).filter(record -> !record.isEmpty()).toList();
    }
  }

  private Subprocess() {}

  /** Every program is started from one of these, so that its arguments arrive as given. */
  public static ProcessBuilder builder(List<String> command, Path directory) {
    return new ProcessBuilder(
            File.separatorChar == '\\' ? WindowsArguments.quoted(command) : command)
        .directory(directory.toFile());
  }

  public static Result run(
      List<String> command, Path directory, Map<String, String> variables, Duration limit)
      throws IOException {
    return run(builder(command, directory), variables, limit);
  }

  /** For a program whose input or output is redirected. */
  public static Result run(ProcessBuilder builder, Map<String, String> variables, Duration limit)
      throws IOException {
    builder.environment().clear();
    builder.environment().putAll(variables);
    Process process = builder.start();
    try {
      process.getOutputStream().close();
      Future<ByteString> output = drain(process.getInputStream());
      Future<ByteString> errors = drain(process.getErrorStream());
      if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new IOException("it did not finish in " + limit.toSeconds() + " seconds");
      }
      return new Result(
          process.exitValue(),
          WorkerPool.await(output),
          TextDecoder.decode(WorkerPool.await(errors).toByteArray()).strip());
    } catch (InterruptedException e) {
      throw WorkerPool.interrupted(e);
    } finally {
      if (process.isAlive()) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        // Its caller may be about to delete the files that it writes.
        process.destroyForcibly().onExit().join();
      }
    }
  }

  private static Future<ByteString> drain(InputStream stream) {
    return WorkerPool.submitInBackground(
        () -> {
          try (stream) {
            return ByteString.of(Disk.read(stream, Limits.DOCUMENT_BYTES, "A program's output"));
          }
        });
  }
}
