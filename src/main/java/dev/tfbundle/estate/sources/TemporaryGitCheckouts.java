package dev.tfbundle.estate.sources;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Temporary checkouts of the user's own repositories, which are only read. Each commit is checked
 * out once, and stays until this is closed. Thread-safe.
 */
final class TemporaryGitCheckouts implements Closeable {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(30);
  private static final Pattern REF = Pattern.compile("[^-:\\p{Cc}][^:\\p{Cc}]*");

  /** Git sets these for its hooks, and they would point it at another repository. */
  private static final Pattern LOCATION =
      Pattern.compile("GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR)");

  private record Revision(Path repository, String ref) {}

  private final Memo<Revision, Path> checkouts = new Memo<>();
  private @Nullable TemporaryDirectory temporaryDir;

  Path directoryOf(LocalGitCommitSource commit, Environment environment) {
    Revision revision = new Revision(Disk.real(commit.repository()), commit.ref());
    Path top = checkouts.get(revision, () -> checkOut(revision, environment));
    Path directory = top.resolve(commit.subdirectory()).normalize();
    if (!Files.isDirectory(directory)) {
      throw new Failure(
          "The repository has no directory "
              + MessageText.quote(commit.subdirectory())
              + " at "
              + MessageText.quote(commit.ref())
              + ". Correct the path or the ref. Submodules are not read: name those by their"
              + " URLs.");
    }
    return directory;
  }

  private Path checkOut(Revision revision, Environment environment) {
    Path repository = revision.repository;
    String shownAs = MessageText.quote(environment.display(repository));
    if (!Files.isDirectory(repository)) {
      throw new Failure("The repository " + shownAs + " does not exist. Correct the path.");
    }
    Map<String, String> variables = new HashMap<>(environment.variables());
    variables.keySet().removeIf(LOCATION.asMatchPredicate());
    // Terragrunt clones this very directory, so a repository above it does not count.
    variables.put("GIT_CEILING_DIRECTORIES", String.valueOf(repository.getParent()));
    // A partial clone would fetch what it lacks.
    variables.put("GIT_ALLOW_PROTOCOL", "");
    try {
      Subprocess.Result objects = git(repository, variables, "rev-parse", "--git-path", "objects");
      if (objects.status() != 0) {
        throw new Failure(
            shownAs
                + " must be the top of a git repository. Use a clone that has its .git folder. Git"
                + " says: "
                + objects.errors());
      }
      String id =
          REF.matcher(revision.ref).matches()
              ? git(
                      repository,
                      variables,
                      "rev-parse",
                      "--verify",
                      "--quiet",
                      revision.ref + "^{commit}")
                  .output()
                  .strip()
              : "";
      if (!ResolvedModuleCall.isCommit(id)) {
        throw new Failure(
            "The repository "
                + shownAs
                + " has no commit, branch or tag "
                + MessageText.quote(revision.ref)
                + ". Correct the ref, or fetch it: a shallow clone needs \"git fetch"
                + " --unshallow\".");
      }
      return write(id, repository.resolve(objects.output().strip()), environment);
    } catch (IOException e) {
      throw new FatalFailure(Failure.cannot("run git, which this source needs", e));
    }
  }

  /** In a new repository with none of the user's settings, so no hook, filter or fetch can run. */
  private Path write(String id, Path objects, Environment environment) throws IOException {
    Path top = Files.createDirectory(newPath());
    Map<String, String> variables = new HashMap<>(environment.variables());
    variables.keySet().removeIf(name -> name.matches("GIT_.*|XDG_CONFIG_HOME"));
    variables.put("HOME", newPath().toString());
    variables.put("GIT_CONFIG_NOSYSTEM", "1");
    variables.put("GIT_DEFAULT_HASH", id.length() == 40 ? "sha1" : "sha256");
    require(git(top, variables, "init", "--quiet", "--template="));
    FileOutput.write(top.resolve(".git/objects/info/alternates"), objects + "\n");
    require(git(top, variables, "read-tree", "--reset", "-u", id));
    for (String entry : require(git(top, variables, "ls-files", "--stage", "-z")).records()) {
      // A submodule is left as an empty directory, which would pass for a module that needs
      // nothing.
      if (entry.startsWith("160000 ")) {
        Files.deleteIfExists(top.resolve(entry.substring(entry.indexOf('\t') + 1)));
      }
    }
    return top;
  }

  private static Subprocess.Result git(
      Path directory, Map<String, String> variables, String... arguments) throws IOException {
    List<String> command = Stream.concat(Stream.of("git"), Stream.of(arguments)).toList();
    return Subprocess.run(command, directory, variables, TIME_LIMIT);
  }

  private static Subprocess.Result require(Subprocess.Result result) {
    if (result.status() != 0) {
      throw new Failure(
          "Git cannot check out this commit. Use a complete clone. Git says: " + result.errors());
    }
    return result;
  }

  private synchronized Path newPath() throws IOException {
    if (temporaryDir == null) {
      temporaryDir = TemporaryDirectory.inSystemDirectory();
    }
    return temporaryDir.newPath();
  }

  @Override
  public synchronized void close() throws IOException {
    if (temporaryDir != null) {
      temporaryDir.close();
    }
  }
}
