package dev.tfbundle.site.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.io.Sha256;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One URL of a repository. Git's rules match by prefix, so the rule for it also catches longer
 * URLs, and git adds the rest of those to {@link #path}.
 */
record GitRemoteUrl(String url) {
  private static final Pattern HOSTED =
      Pattern.compile(
          "(?:(?:https://|ssh://git@)([\\w.-]+)/|git@([\\w.-]+):)(\\w[\\w./-]*?)(?:\\.git)?/?");
  private static final Pattern SSH_WITHOUT_PORT = Pattern.compile("ssh://([^/:]+)/(.+)");

  /** Where a site serves it. No text of the URL is in it, and it is the same at every site. */
  String path() {
    return "git/" + Sha256.of(url.getBytes(UTF_8)).toString().substring(0, 20) + "/repository";
  }

  /** The same list for all the URLs by which git hosts usually offer one repository. */
  List<GitRemoteUrl> usualForms() {
    Matcher hosted = HOSTED.matcher(url);
    if (!hosted.matches()) {
      return List.of(this);
    }
    String name = requireNonNullElse(hosted.group(1), hosted.group(2)) + "/" + hosted.group(3);
    return List.of(
        new GitRemoteUrl("https://" + name + ".git"),
        new GitRemoteUrl("https://" + name),
        new GitRemoteUrl("ssh://git@" + name + ".git"));
  }

  /** Terragrunt gives an ssh:// URL to git as {@code user@host:path}, unless it has a port. */
  Optional<GitRemoteUrl> scpForm() {
    return Optional.of(SSH_WITHOUT_PORT.matcher(url))
        .filter(Matcher::matches)
        .map(ssh -> new GitRemoteUrl(ssh.group(1) + ":" + ssh.group(2)));
  }

  /** Whether a site can send git back to this URL, or to a longer one on the same host. */
  boolean canRedirect() {
    return url.matches("https?://[!-~&&[^/?#]]+/[!-~&&[^?#]]*");
  }

  /**
   * Whether its rule takes other repositories that the site cannot send back. The rare name that
   * goes on after ".git" does not count.
   */
  boolean catchesOthers() {
    return !canRedirect() && !url.endsWith(".git");
  }

  /** What follows the repository's name. */
  String ending() {
    return url.replaceFirst("(?s)^.*?((\\.git)?/?)$", "$1");
  }

  /** All before the repository's path. */
  String hostPart() {
    return url.replaceFirst("(?s)^(\\w+://[^/]*/|[^/:]+:).*", "$1");
  }
}
