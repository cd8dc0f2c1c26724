package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Subprocess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Fetches with the user's own {@code git}, so that their credentials and SSH set-up apply. */
final class Git {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(30);

  private static final Pattern SAFE_REF =
      Pattern.compile("[^-+\\s\\p{Cc}:*?\\[\\\\~^][^\\s\\p{Cc}:*?\\[\\\\~^]*");

  private final Environment environment;
  private final boolean offline;
  private final String url;
  private final String ref;

  Git(ModuleSource.Remote source, Environment environment, boolean offline) {
    this.environment = environment;
    this.offline = offline;
    this.url = source.urlWithout("ref", "depth", "sshkey");
    this.ref = source.parameter("ref").filter(name -> !name.isEmpty()).orElse("HEAD");
    if (!SAFE_REF.matcher(ref).matches()) {
      throw new Failure(Words.quote(ref) + " is not the name of a git branch, tag or commit.");
    }
  }

  /** The commit that the ref names now; nothing for a shortened hash, which needs a clone. */
  Optional<String> currentCommit(Path emptyDirectory) throws IOException {
    if (ModuleRecord.isCommit(ref)) {
      return Optional.of(ref);
    }
    Map<String, String> commits = new HashMap<>();
    run(emptyDirectory, "init", "--quiet", "--template=");
    run(emptyDirectory, "ls-remote", "origin", ref, ref + "^{}")
        .lines()
        .map(line -> line.split("\t", 2))
        .filter(fields -> fields.length == 2 && ModuleRecord.isCommit(fields[0]))
        .forEach(fields -> commits.put(fields[1], fields[0]));
    Optional<String> commit =
        Stream.of(ref, "refs/tags/" + ref, "refs/heads/" + ref)
            .flatMap(name -> Stream.of(name + "^{}", name))
            .map(commits::get)
            .filter(Objects::nonNull)
            .findFirst();
    if (commit.isEmpty() && !ref.matches("[0-9a-f]{4,}")) {
      throw new Failure("The repository has no branch or tag " + Words.quote(ref) + ".");
    }
    return commit;
  }

  /** Checks the commit out, or the ref if none is known, and returns its full hash. */
  String checkOut(Path directory, Optional<String> commit) throws IOException {
    run(directory, "init", "--quiet", "--template=");
    // Not every server gives out a single commit.
    if (commit.isEmpty()
        || attempt(directory, "fetch", "--quiet", "--depth=1", "origin", commit.get()).status()
            != 0) {
      run(
          directory,
          "fetch",
          "--quiet",
          "origin",
          "+refs/heads/*:refs/remotes/origin/*",
          "+refs/tags/*:refs/tags/*");
    }
    run(directory, "checkout", "--quiet", "--detach", commit.orElse(ref) + "^{commit}", "--");
    if (Files.exists(directory.resolve(".gitmodules"))) {
      // Relative submodule URLs start from this one, and nested ones must not inherit it.
      run(directory, "config", "--", "remote.origin.url", url);
      run(directory, "submodule", "--quiet", "update", "--init", "--recursive");
    }
    return run(directory, "rev-parse", "HEAD").strip();
  }

  private String run(Path directory, String... arguments) throws IOException {
    Subprocess.Result result = attempt(directory, arguments);
    if (result.status() != 0) {
      throw new Failure("git " + arguments[0] + " failed: " + result.errors());
    }
    return result.output();
  }

  private Subprocess.Result attempt(Path directory, String... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                "git",
                "-c",
                "protocol.ext.allow=never",
                "-c",
                "core.autocrlf=false",
                "-c",
                "core.eol=lf",
                "-c",
                "core.hooksPath=/dev/null"));
    if (offline) {
      // A repository on this machine may still have submodules elsewhere.
      Stream.of("http", "https", "ssh", "git")
          .forEach(name -> command.addAll(List.of("-c", "protocol." + name + ".allow=never")));
    }
    if (List.of(arguments).contains("origin")) {
      // As a setting, the URL can never be taken for an option.
      command.addAll(List.of("-c", "remote.origin.url=" + url));
    }
    command.addAll(List.of(arguments));
    Map<String, String> variables = new HashMap<>(environment.variables());
    // Run from a git hook, these would point git at the user's own repository.
    variables
        .keySet()
        .removeAll(
            List.of(
                "GIT_DIR",
                "GIT_WORK_TREE",
                "GIT_INDEX_FILE",
                "GIT_OBJECT_DIRECTORY",
                "GIT_COMMON_DIR"));
    Map.of(
            "GIT_TERMINAL_PROMPT",
            "0",
            "GIT_HTTP_LOW_SPEED_LIMIT",
            "1",
            "GIT_HTTP_LOW_SPEED_TIME",
            "120")
        .forEach(variables::putIfAbsent);
    try {
      return Subprocess.run(command, directory, variables, TIME_LIMIT);
    } catch (IOException e) {
      throw Failure.cannot("run git, which this module needs", e);
    }
  }
}
