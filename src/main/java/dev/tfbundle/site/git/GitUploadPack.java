package dev.tfbundle.site.git;

import dev.tfbundle.format.git.GitFetchRequest;
import dev.tfbundle.format.git.GitPacketLines;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers fetches from one repository. Thread-safe. */
final class GitUploadPack {
  private final BundleSet library;
  private final ShallowRepository repository;

  /** The pack for a whole clone, which is what most requests are for. */
  private @Nullable Path whole;

  GitUploadPack(BundleSet library, ShallowRepository repository) {
    this.library = library;
    this.repository = repository;
  }

  RouteResource advertisement() {
    return RouteResource.index(
        "application/x-git-upload-pack-advertisement",
        () -> VerifiedContent.of(repository.advertisement()));
  }

  RouteResource wholeClone() {
    return answer(new GitFetchRequest(repository.ids(), false, false, true));
  }

  RouteResource answer(GitFetchRequest request) {
    List<GitRefTarget> wanted = repository.find(request.wants());
    GitPacketLines lines = new GitPacketLines();
    if (request.deepens()) {
      ShallowRepository.addShallow(lines, wanted);
      lines.flush();
    }
    // With no history to compare, nothing that the client has is counted on.
    if (request.negotiates() || request.done()) {
      lines.add("NAK");
    }
    byte[] opening = lines.toArray();
    boolean isWhole = request.wants().equals(repository.ids());
    return RouteResource.file(
        "application/x-git-upload-pack-result",
        () -> request.done() ? withPack(opening, wanted, isWhole) : VerifiedContent.of(opening));
  }

  private VerifiedContent withPack(byte[] opening, List<GitRefTarget> wanted, boolean isWhole)
      throws IOException {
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
      RandomAccessBytes reply =
          RandomAccessBytes.join(List.of(RandomAccessBytes.of(opening), pack));
      return new VerifiedContent(reply, ContentDigest.of(reply.stream()).sha256(), release);
    } catch (IOException e) {
      release.close();
      throw e;
    }
  }

  private synchronized Path wholePack(List<GitRefTarget> all) throws IOException {
    if (whole == null || !Files.exists(whole)) {
      whole = write(all);
    }
    return whole;
  }

  private Path write(List<GitRefTarget> tips) throws IOException {
    Path file = library.temporaryPath();
    try (OutputStream out = new BufferedOutputStream(FileOutput.open(file))) {
      new GitPackMerger(library).write(tips, out);
    } catch (IOException | Failure e) {
      Files.deleteIfExists(file);
      throw e;
    }
    return file;
  }
}
