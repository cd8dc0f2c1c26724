package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What one commit holds, read from a pack that has all of its objects and no others. */
public final class GitCommitContents {
  private static final int KIND_MASK = 0170000;
  private static final int TREE = 0040000;
  private static final int FILE = 0100000;
  private static final int LINK = 0120000;
  private static final int SUBMODULE = 0160000;
  private static final Pattern TREE_ENTRY = Pattern.compile("([0-7]{5,6}) ([^/\\x00]+)\\x00");

  /** A blob at a path. A link's content is the path that it leads to. */
  public record Blob(Sha256 sha256, boolean executable, boolean isLink) {}

  private record Tree(String path, String id) {}

  private final GitPackReader pack;
  private final int idBytes;
  private final Set<String> reached = new HashSet<>();
  private final Deque<Tree> waiting = new ArrayDeque<>();
  private final SortedMap<String, Blob> files = new TreeMap<>();
  private final SortedMap<String, String> submodules = new TreeMap<>();
  private long pathBytes;

  private GitCommitContents(GitPackReader pack, int idBytes) {
    this.pack = pack;
    this.idBytes = idBytes;
  }

  public static GitCommitContents read(RandomAccessBytes pack, String commit) throws IOException {
    GitCommitContents snapshot =
        new GitCommitContents(GitPackReader.read(pack, commit), commit.length() / 2);
    snapshot.walk(commit);
    return snapshot;
  }

  public SortedMap<String, Blob> files() {
    return files;
  }

  /** Each submodule's commit, by its path. */
  public SortedMap<String, String> submodules() {
    return submodules;
  }

  private void walk(String commit) throws IOException {
    Matcher top =
        Pattern.compile("tree ([0-9a-f]{40,64})\n")
            .matcher(text(commit, GitPackReader.Type.COMMIT));
    if (!top.lookingAt()) {
      throw new Failure("The git commit " + commit + " names no tree.");
    }
    waiting.add(new Tree("", top.group(1)));
    while (!waiting.isEmpty()) {
      list(waiting.remove());
    }
    for (GitPackReader.Entry entry : pack.entries()) {
      if (!reached.contains(entry.id())) {
        throw new Failure(
            "Its git "
                + entry.type()
                + " "
                + entry.id()
                + " is extra: the commit does not hold it.");
      }
    }
  }

  private void list(Tree tree) throws IOException {
    String text = text(tree.id, GitPackReader.Type.TREE);
    Set<String> names = new HashSet<>();
    Matcher entry = TREE_ENTRY.matcher(text);
    for (int start = 0; start < text.length(); start = entry.end() + idBytes) {
      if (!entry.region(start, text.length()).lookingAt()
          || entry.end() + idBytes > text.length()
          || entry.group(2).matches("(?i)\\.|\\.\\.|\\.git")
          || !names.add(entry.group(2))) {
        throw new Failure(
            "The git tree " + tree.id + " has an entry that is malformed, repeated or unsafe.");
      }
      String name = new String(entry.group(2).getBytes(ISO_8859_1), UTF_8);
      byte[] id = text.substring(entry.end(), entry.end() + idBytes).getBytes(ISO_8859_1);
      add(
          ZipEntryNames.join(tree.path, name),
          Integer.parseInt(entry.group(1), 8),
          HexFormat.of().formatHex(id));
    }
  }

  private void add(String path, int mode, String id) {
    // A few trees that name each other many times can stand for billions of paths.
    pathBytes += path.length();
    if (pathBytes > Limits.DOCUMENT_BYTES) {
      throw Limits.exceeded("The list of the commit's paths", Limits.DOCUMENT_BYTES);
    }
    if (files.size() + submodules.size() + waiting.size() > 2 * Limits.PACKAGE_ENTRIES) {
      throw Limits.tooManyEntries();
    }
    int kind = mode & KIND_MASK;
    switch (kind) {
      case TREE -> waiting.add(new Tree(path, id));
      case SUBMODULE -> submodules.put(path, id);
      case FILE, LINK ->
          files.put(
              path,
              new Blob(
                  reach(id, GitPackReader.Type.BLOB).content().sha256(),
                  (mode & 0100) != 0,
                  kind == LINK));
      default -> throw new Failure(MessageText.quote(path) + " has a mode that git does not know.");
    }
  }

  /** One character to a byte. */
  private String text(String id, GitPackReader.Type type) throws IOException {
    return new String(pack.contentOf(reach(id, type)), ISO_8859_1);
  }

  private GitPackReader.Entry reach(String id, GitPackReader.Type type) {
    reached.add(id);
    return pack.require(id, type);
  }
}
