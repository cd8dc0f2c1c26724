package dev.tfbundle.site.git;

import dev.tfbundle.terraform.model.Hostname;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The rules that make git fetch these URLs from a site, and nothing else. Every git command reads
 * them all, in a time that grows with the square of the number of different replacements. So a
 * large site gets fewer.
 *
 * @param repositories each one's URLs
 */
record GitUrlRewriteRules(List<Urls> repositories, String site) {
  /**
   * The URLs that a repository was bundled from, and others by which its host usually offers it.
   */
  record Urls(List<GitRemoteUrl> bundled, List<GitRemoteUrl> others) {
    Stream<GitRemoteUrl> all() {
      return Stream.concat(bundled.stream(), others.stream());
    }
  }

  private static final int MOST_REPLACEMENTS = 1000;

  /**
   * What may follow a repository's name in another's: anything, or at least the usual separators.
   */
  private static final List<String> NEXT_CHARACTERS =
      List.of("-_./~+%0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "-_.");

  private static final String HEADING =
      """
      # Makes git fetch the bundled repositories from the server. Pushes go to their own hosts.
      # Save as ~/.terraform.d/bundle.gitconfig, and apply it to Terraform (or OpenTofu) alone:
      #
      #   GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=include.path \\
      #     GIT_CONFIG_VALUE_0="$HOME/.terraform.d/bundle.gitconfig" terraform init
      #
      # That needs git 2.31 or later. If ~/.gitconfig includes this file instead, your own
      # "git pull" of these repositories is answered from the bundle too.
      # Save it again when the server gains or loses a repository, or moves. New tags and commits
      # of a repository that is already here need no change.
      """;

  List<GitInsteadOfRule> rules() {
    List<GitRemoteUrl> all = repositories.stream().flatMap(Urls::all).toList();
    Set<GitInsteadOfRule> rules = new LinkedHashSet<>();
    if (all.size() <= MOST_REPLACEMENTS) {
      for (GitRemoteUrl spelling : all) {
        rules.add(toSite(spelling, spelling));
        rules.add(GitInsteadOfRule.leavingAlone(spelling.url(), true));
      }
    } else {
      repositories.forEach(urls -> rules.addAll(sharingReplacements(urls)));
    }
    rules.addAll(forLongerNames(all));
    return List.copyOf(rules);
  }

  private GitInsteadOfRule toSite(GitRemoteUrl spelling, GitRemoteUrl servedAs) {
    return new GitInsteadOfRule(site + "/" + servedAs.path(), false, spelling.url());
  }

  /** Git appends the rest of a longer URL, so only URLs that end alike can share a replacement. */
  private List<GitInsteadOfRule> sharingReplacements(Urls urls) {
    List<GitInsteadOfRule> rules = new ArrayList<>();
    for (GitRemoteUrl spelling : urls.all().toList()) {
      urls.bundled.stream()
          .filter(bundled -> bundled.ending().equals(spelling.ending()))
          .findFirst()
          .ifPresent(
              bundled -> {
                rules.add(toSite(spelling, bundled));
                rules.add(GitInsteadOfRule.leavingAlone(spelling.hostPart(), true));
              });
    }
    return rules;
  }

  /**
   * Leaves alone the repositories whose URLs start as these do. With no rule, the site refuses them
   * and says why.
   */
  private static List<GitInsteadOfRule> forLongerNames(List<GitRemoteUrl> all) {
    List<GitRemoteUrl> catching = all.stream().filter(GitRemoteUrl::catchesOthers).toList();
    String characters =
        NEXT_CHARACTERS.stream()
            .filter(next -> next.length() * catching.size() <= MOST_REPLACEMENTS)
            .findFirst()
            .orElse("");
    Set<GitRemoteUrl> served = Set.copyOf(all);
    return catching.stream()
        .flatMap(spelling -> characters.chars().mapToObj(next -> spelling.url() + (char) next))
        .filter(url -> !served.contains(new GitRemoteUrl(url)))
        .map(url -> GitInsteadOfRule.leavingAlone(url, false))
        .toList();
  }

  String file() {
    // A proxy on another machine cannot reach this one's loopback.
    boolean isLoopback = Hostname.isLoopback(site.replaceFirst("^[^/]*//([^/]*).*", "$1"));
    return HEADING
        + (isLoopback ? GitConfigWriter.setting("http." + site + ".proxy", "") : "")
        + GitInsteadOfRule.configText(rules());
  }
}
