package dev.tfbundle.site.git;

import dev.tfbundle.format.git.PacketLines;
import dev.tfbundle.format.git.UploadRequest;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileOutput;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers fetches from one repository. Thread-safe. */
final class UploadPack {
  private final Library library;
  private final Repository repository;

  /** The pack for a whole clone, which is what most requests are for. */
  private @Nullable Path whole;

  UploadPack(Library library, Repository repository) {
    this.library = library;
    this.repository = repository;
  }

  Resource advertisement() {
    return Resource.index(
        "application/x-git-upload-pack-advertisement", () -> Body.of(repository.advertisement()));
  }

  Resource wholeClone() {
    return answer(new UploadRequest(repository.ids(), false, false, true));
  }

  Resource answer(UploadRequest request) {
    List<Tip> wanted = repository.find(request.wants());
    PacketLines lines = new PacketLines();
    if (request.deepens()) {
      Repository.addShallow(lines, wanted);
      lines.flush();
    }
    // With no history to compare, nothing that the client has is counted on.
    if (request.negotiates() || request.done()) {
      lines.add("NAK");
    }
    byte[] opening = lines.toArray();
    boolean isWhole = request.wants().equals(repository.ids());
    return Resource.file(
        "application/x-git-upload-pack-result",
        () -> request.done() ? withPack(opening, wanted, isWhole) : Body.of(opening));
  }

  private Body withPack(byte[] opening, List<Tip> wanted, boolean isWhole) throws IOException {
    Path file = isWhole ? wholePack(wanted) : write(wanted);
    FileBytes pack = new FileBytes(file);
    Closeable release =
        () -> {
          pack.close();
          if (!isWhole) {
            Files.deleteIfExists(file);
          }
        };
    try {
      Bytes reply = Bytes.join(List.of(Bytes.of(opening), pack));
      return new Body(reply, Digest.of(reply.stream()).sha256(), release);
    } catch (IOException e) {
      release.close();
      throw e;
    }
  }

  private synchronized Path wholePack(List<Tip> all) throws IOException {
    if (whole == null || !Files.exists(whole)) {
      whole = write(all);
    }
    return whole;
  }

  private Path write(List<Tip> tips) throws IOException {
    Path file = library.temporaryPath();
    try (OutputStream out = new BufferedOutputStream(FileOutput.open(file))) {
      new PackUnion(library).write(tips, out);
    } catch (IOException | Failure e) {
      Files.deleteIfExists(file);
      throw e;
    }
    return file;
  }
}
