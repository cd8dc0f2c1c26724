package dev.tfbundle.terraform.modulesource;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.model.Hostname;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A module call's {@code source}. Its string form is the one that {@code modules.json} must hold.
 */
public sealed interface ModuleSource {
  /** How bundles of release 0.1.0 record this source, which is not always as Terraform does. */
  String formerSpelling();

  /** With any port; empty for a path on disk. */
  default String hostName() {
    if (this instanceof Remote remote) {
      return remote.url().replaceFirst("(?s)^[\\w+]+://(?:[^/@]*@)?([^/]*).*", "$1");
    }
    return this instanceof Registered module ? module.host().toString() : "";
  }

  /** A directory, relative to the calling module. */
  record Local(String path) implements ModuleSource {
    @Override
    public String formerSpelling() {
      return path;
    }

    @Override
    public String toString() {
      return path;
    }
  }

  /** Only a Terragrunt unit has such a source, and no bundle records it. */
  record Committed(LocalGitCommitSource commit) implements ModuleSource {
    @Override
    public String formerSpelling() {
      return toString();
    }

    @Override
    public String toString() {
      return commit.shownAs();
    }
  }

  /** A module in a registry. {@code spelledSubdirectory} may be "." or start with a slash. */
  record Registered(
      Hostname host, String namespace, String name, String system, String spelledSubdirectory)
      implements ModuleSource {
    public String address() {
      return host + "/" + namespace + "/" + name + "/" + system;
    }

    public boolean isOnGenericHost() {
      return host.equals(Hostname.GENERIC);
    }

    public Registered withHost(Hostname other) {
      return new Registered(other, namespace, name, system, spelledSubdirectory);
    }

    /** The path in the package; empty for its top. */
    public String subdirectory() {
      return pathInPackage(spelledSubdirectory);
    }

    @Override
    public String formerSpelling() {
      return address() + marked("//", subdirectory());
    }

    @Override
    public String toString() {
      return address() + marked("//", spelledSubdirectory);
    }
  }

  /**
   * A package at a URL. {@code getter} is the forced prefix, such as "git", or empty. {@code
   * spelledSubdirectory} may be "." or start with a slash, and {@code hasQuery} holds even for a
   * bare "?".
   */
  record Remote(
      String getter, String url, String query, String spelledSubdirectory, boolean hasQuery)
      implements ModuleSource {
    public Remote(String getter, String url, String query, String subdirectory) {
      this(getter, url, query, subdirectory, !query.isEmpty());
    }

    /** The whole package, whichever part of it is called. */
    public String address() {
      return new Remote(getter, url, query, "").toString();
    }

    /** The path in the package; empty for its top. */
    public String subdirectory() {
      return pathInPackage(spelledSubdirectory);
    }

    /** A directory or an archive on this machine, which only the user's own code may name. */
    public boolean isLocalFile() {
      return url.startsWith("file:") && !getter.equals("git");
    }

    /**
     * Whether git would run a {@code git-remote-NAME} program, which only the user's own code may
     * ask for.
     */
    public boolean needsRemoteHelper() {
      return getter.equals("git")
          && !url.matches("(?is)(https?|ssh|git|file|git\\+ssh|ssh\\+git)://.*");
    }

    public boolean isOci() {
      return getter.isEmpty() && url.startsWith("oci://");
    }

    /** S3, GCS and Mercurial, which the real Terraform or OpenTofu fetches for us. */
    public boolean isFetchedByTool() {
      return (getter.isEmpty() ? url : getter + ":").matches("(?s)(s3|gcs|hg):.*");
    }

    public boolean isGit() {
      return getter.equals("git") || url.startsWith("git:");
    }

    public Path localPath() {
      return Path.of(GoUrlEscaping.decodePath(url.replaceFirst("^file://", "")));
    }

    public Optional<String> parameter(String name) {
      return Stream.of(query.split("&", -1))
          .filter(pair -> pair.startsWith(name + "="))
          .findFirst()
          .map(pair -> GoUrlEscaping.decodeParameter(pair.substring(name.length() + 1)));
    }

    /** The URL that git is given. */
    public String gitUrl() {
      return urlWithout("ref", "depth", "sshkey");
    }

    /**
     * The URL with its query, less the parameters that are meant for Terraform itself. A
     * repository's is spelled as Terraform hands it to git, since {@code insteadOf} rules match on
     * the spelling.
     */
    public String urlWithout(String... names) {
      String rest =
          Stream.of(query.split("&", -1))
              .filter(
                  pair ->
                      !pair.isEmpty() && !List.of(names).contains(pair.replaceFirst("(?s)=.*", "")))
              .collect(joining("&"));
      return isGit()
          ? GoUrlEscaping.rewritten(url) + marked("?", GoUrlEscaping.sortedQuery(rest))
          : url + marked("?", rest);
    }

    @Override
    public String formerSpelling() {
      // With a "%" left in it, the unescaped URL would be the spelling of another repository.
      boolean wasUnescaped =
          url.startsWith("ssh://git@") && !url.matches(".*%(25|(?!\\p{XDigit}{2})).*");
      return new Remote(
              getter, wasUnescaped ? GoUrlEscaping.decodePath(url) : url, query, subdirectory())
          .toString();
    }

    @Override
    public String toString() {
      return (getter.isEmpty() ? "" : getter + "::")
          + url
          + marked("//", spelledSubdirectory)
          + (hasQuery ? "?" + query : "");
    }
  }

  private static String marked(String mark, String part) {
    return part.isEmpty() ? "" : mark + part;
  }

  private static String pathInPackage(String spelled) {
    return spelled.equals(".") ? "" : spelled.replaceFirst("^/", "");
  }

  /**
   * The address of the whole package, with no subdirectory and no git {@code ref} or {@code depth}.
   */
  default String packageAddress() {
    if (this instanceof Remote remote) {
      return remote.isGit() ? "git::" + remote.gitUrl() : remote.address();
    }
    return this instanceof Registered module ? module.address() : toString();
  }

  /** Empty for a git source with no {@code ref}, and for any other source. */
  default String gitRef() {
    return this instanceof Remote remote && remote.isGit()
        ? remote.parameter("ref").orElse("")
        : "";
  }

  /** What follows the double slash. */
  default String packageSubdirectory() {
    if (this instanceof Remote remote) {
      return remote.subdirectory();
    }
    return this instanceof Registered module ? module.subdirectory() : "";
  }
}
