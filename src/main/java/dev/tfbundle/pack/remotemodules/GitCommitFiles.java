package dev.tfbundle.pack.remotemodules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The files of a fetched commit as a checkout on Linux would have them. Git writes each under a
 * name of its own making, and the modes come from the commit, so the file system has no say.
 */
record GitCommitFiles(GitCommandRunner git, FetchedGitContent checkout) {
  private static final String LINK = "120000";
  private static final String SUBMODULE = "160000";
  private static final String LFS_POINTER = "version https://git-lfs.github.com/spec/";
  private static final Pattern GIT_DIRECTORY = Pattern.compile("(?i)(^|/)\\.git(/|\\z)");
  private static final int PATHS_A_COMMAND = 50;

  /** Returns the commit of each submodule, by its path. */
  Map<String, String> addUnder(String prefix, String commit, GitObjectReader objects)
      throws IOException {
    Map<String, String> submodules = new TreeMap<>();
    objects.entries().stream()
        .filter(entry -> entry.mode().equals(SUBMODULE))
        .forEach(entry -> submodules.put(entry.path(), entry.id()));
    // Only attributes make a file differ from its blob.
    boolean hasAttributes =
        objects.entries().stream().anyMatch(entry -> entry.path().endsWith(".gitattributes"));
    Map<String, Path> converted = hasAttributes ? write(commit, submodules.keySet()) : Map.of();
    for (GitObjectReader.Entry entry : objects.entries()) {
      if (GIT_DIRECTORY.matcher(entry.path()).find()) {
        throw new Failure(
            "The commit holds "
                + MessageText.quote(entry.path())
                + ", which git refuses to check out.");
      }
      if (entry.mode().equals(SUBMODULE)) {
        continue;
      }
      String name = ZipEntryNames.join(prefix, entry.path());
      Path file = converted.get(entry.path());
      try (InputStream in = file == null ? objects.open(entry.id()) : Files.newInputStream(file)) {
        if (entry.mode().equals(LINK)) {
          checkout.tree.addLink(
              name, new String(in.readNBytes(ArchiveExtractor.LONGEST_LINK), UTF_8));
        } else {
          checkout.tree.addFile(
              name,
              file == null ? objects.size(entry.id()) : Files.size(file),
              entry.mode().equals("100755"),
              in);
        }
      }
    }
    return submodules;
  }

  private Map<String, Path> write(String commit, Set<String> submodules) throws IOException {
    git.run("read-tree", commit);
    submodules.forEach(path -> git.run("update-index", "--force-remove", "--", path));
    List<String> marked = git.records("ls-files", "-z", "--", ":(attr:filter=lfs)");
    // Any other filter is a program of this machine's.
    Path override = git.directory().resolve(".git/info/attributes");
    Files.createDirectories(Disk.parent(override));
    FileOutput.write(override, "* -filter\n");
    Map<String, Path> files = checkOut(List.of("--all"));
    Files.delete(override);
    List<String> pointers = pointersAmong(marked, files);
    if (!pointers.isEmpty()) {
      files.putAll(largeFiles(commit, pointers));
      checkout.usesLfs = true;
    }
    return files;
  }

  private Map<String, Path> largeFiles(String commit, List<String> paths) throws IOException {
    if (git.attempt("lfs", "version").status() != 0) {
      throw new Failure(
          "The file "
              + MessageText.quote(paths.get(0))
              + " is kept in Git LFS. Install git-lfs, so that its content can be fetched.");
    }
    git.run("update-ref", "--no-deref", "HEAD", commit);
    git.set(
        "filter.lfs.process=git-lfs filter-process",
        "filter.lfs.required=true",
        "lfs.fetchinclude=",
        "lfs.fetchexclude=",
        "lfs.skipdownloaderrors=false");
    Map<String, Path> files = new TreeMap<>();
    for (int from = 0; from < paths.size(); from += PATHS_A_COMMAND) {
      List<String> some = paths.subList(from, Math.min(paths.size(), from + PATHS_A_COMMAND));
      files.putAll(checkOut(Stream.concat(Stream.of("--"), some.stream()).toList()));
    }
    List<String> missing = pointersAmong(paths, files);
    if (!missing.isEmpty()) {
      throw new Failure(
          "git-lfs did not fetch the content of " + MessageText.quote(missing.get(0)) + ".");
    }
    return files;
  }

  private static List<String> pointersAmong(List<String> paths, Map<String, Path> files)
      throws IOException {
    List<String> pointers = new ArrayList<>();
    for (String path : paths) {
      try (InputStream in = Files.newInputStream(requireNonNull(files.get(path)))) {
        if (new String(in.readNBytes(LFS_POINTER.length()), UTF_8).equals(LFS_POINTER)) {
          pointers.add(path);
        }
      }
    }
    return pointers;
  }

  private Map<String, Path> checkOut(List<String> selection) {
    List<String> command = new ArrayList<>(List.of("checkout-index", "--temp", "-z"));
    command.addAll(selection);
    Map<String, Path> files = new TreeMap<>();
    for (String record : git.records(command.toArray(String[]::new))) {
      String[] fields = record.split("\t", 2);
      files.put(fields[1], git.directory().resolve(fields[0]));
    }
    return files;
  }
}
