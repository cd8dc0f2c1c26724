package dev.tfbundle.pack.remotemodules;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.git.GitPackWriter;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.FileOutput;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import okio.ByteString;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * One read of a fetched commit's raw objects. Its files, its pack and its tags all come from here.
 */
final class GitObjectReader {
  /** A file, link or submodule of the commit. */
  record Entry(String mode, String id, String path) {}

  /** Where an object's content lies in what git printed. */
  private record Stored(String type, long offset, long size) {}

  private final GitCommandRunner git;
  private final String commit;
  private final String named;
  private final List<Entry> entries = new ArrayList<>();
  private final Set<String> packed = new LinkedHashSet<>();
  private final Map<String, Stored> stored = new HashMap<>();
  private Path file;

  /** {@code named} is the commit, or an annotated tag that leads to it. */
  GitObjectReader(GitCommandRunner git, String commit, String named) throws IOException {
    this.git = git;
    this.commit = commit;
    this.named = named;
    packed.addAll(List.of(commit, commit + "^{tree}"));
    for (String record : git.records("ls-tree", "-r", "-t", "-z", commit)) {
      String[] fields = record.split("[ \t]", 4);
      if (!fields[1].equals("commit")) {
        packed.add(fields[2]);
      }
      if (!fields[1].equals("tree")) {
        entries.add(new Entry(fields[0], fields[2], fields[3]));
      }
    }
    if (entries.size() > Limits.PACKAGE_ENTRIES) {
      throw Limits.tooManyEntries();
    }
    file = read(Stream.concat(packed.stream(), Stream.of(named)).distinct().toList());
  }

  private Path read(List<String> ids) throws IOException {
    Path answer = git.objects(ids);
    stored.clear();
    try (InputStream in = new BufferedInputStream(Files.newInputStream(answer))) {
      long offset = 0;
      for (String id : ids) {
        String header = line(in);
        String[] fields = header.split(" ", -1);
        if (fields.length != 3) {
          throw new Failure("The repository did not send all the objects of its commit.");
        }
        Stored object =
            new Stored(fields[1], offset + header.length() + 1, Long.parseLong(fields[2]));
        stored.put(id, object);
        in.skipNBytes(object.size + 1);
        offset = object.offset + object.size + 1;
      }
    }
    return answer;
  }

  private static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
      line.append((char) next);
    }
    return line.toString();
  }

  List<Entry> entries() {
    return entries;
  }

  long size(String id) {
    return requireNonNull(stored.get(id)).size;
  }

  InputStream open(String id) throws IOException {
    Stored object = requireNonNull(stored.get(id));
    return BoundedInputStream.builder()
        .setInputStream(Channels.newInputStream(Files.newByteChannel(file).position(object.offset)))
        .setMaxCount(object.size)
        .get();
  }

  /** Writes the commit, its trees and its blobs, and nothing of its history. */
  void writePack(Path pack) throws IOException {
    try (OutputStream out = new BufferedOutputStream(FileOutput.open(pack));
        GitPackWriter writer = new GitPackWriter(out, packed.size())) {
      for (String id : packed) {
        try (InputStream content = open(id)) {
          writer.add(requireNonNull(stored.get(id)).type, size(id), content);
        }
      }
    }
  }

  /**
   * The annotated tags that lead to the commit, the outermost first. Ask last: a tag of a tag takes
   * another read.
   */
  List<ByteString> tags() throws IOException {
    List<ByteString> tags = new ArrayList<>();
    for (String next = named; !next.equals(commit); ) {
      if (!stored.containsKey(next)) {
        file = read(List.of(next));
      }
      Stored object = requireNonNull(stored.get(next));
      if (!object.type.equals("tag")
          || object.size > Limits.SIGNING_FILE_BYTES
          || tags.size() == Limits.MODULE_DEPTH) {
        throw new Failure("The tag " + named + " is too large, or does not lead to its commit.");
      }
      try (InputStream content = open(next)) {
        tags.add(ByteString.read(content, (int) object.size));
      }
      next = tags.get(tags.size() - 1).utf8().split("[ \n]", 3)[1];
    }
    return tags;
  }
}
