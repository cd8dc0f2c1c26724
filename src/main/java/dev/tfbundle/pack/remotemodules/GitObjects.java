package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.git.GitPackWriter;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.FileOutput;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import okio.ByteString;

/** Takes raw objects out of a fetched repository, so that a site can serve the original commit. */
record GitObjects(GitProgram git) {
  private record Header(String type, long size) {}

  /** Writes the commit, its trees and its blobs, and nothing of its history. */
  void writePack(String commit, Path pack) throws IOException {
    Set<String> ids = new LinkedHashSet<>(List.of(commit, commit + "^{tree}"));
    for (String record : git.records("ls-tree", "-r", "-t", "-z", commit)) {
      String[] fields = record.split("[ \t]", 4);
      if (!fields[1].equals("commit")) {
        ids.add(fields[2]);
      }
    }
    try (InputStream objects = git.objects(ids);
        OutputStream file = new BufferedOutputStream(FileOutput.open(pack));
        GitPackWriter writer = new GitPackWriter(file, ids.size())) {
      for (int i = 0; i < ids.size(); i++) {
        Header header = header(objects);
        writer.add(header.type, header.size, objects);
        objects.skipNBytes(1);
      }
    }
  }

  /** The annotated tags that lead from an object to its commit, the outermost first. */
  List<ByteString> tags(String id, String commit) throws IOException {
    List<ByteString> tags = new ArrayList<>();
    for (String next = id; !next.equals(commit); ) {
      try (InputStream object = git.objects(List.of(next))) {
        Header header = header(object);
        if (!header.type.equals("tag")
            || header.size > Limits.SIGNING_FILE_BYTES
            || tags.size() == Limits.MODULE_DEPTH) {
          throw new Failure("The tag " + id + " is too large, or does not lead to its commit.");
        }
        ByteString tag = ByteString.read(object, (int) header.size);
        tags.add(tag);
        next = tag.utf8().split("[ \n]", 3)[1];
      }
    }
    return tags;
  }

  private static Header header(InputStream objects) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = objects.read(); next >= 0 && next != '\n'; next = objects.read()) {
      line.append((char) next);
    }
    String[] fields = line.toString().split(" ", -1);
    if (fields.length != 3) {
      throw new Failure("The repository did not send all the objects of its commit.");
    }
    return new Header(fields[1], Long.parseLong(fields[2]));
  }
}
