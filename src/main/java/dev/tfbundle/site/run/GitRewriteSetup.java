package dev.tfbundle.site.run;

import dev.tfbundle.site.git.GitConfigWriter;
import dev.tfbundle.site.git.GitInsteadOfRule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.FileOutput;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Adds a site's git rules to the user's own, for one command. They go in files, since a process has
 * room for only a few thousand variables.
 *
 * @param directory an empty one that only the user can read
 */
record GitRewriteSetup(List<GitInsteadOfRule> siteRules, Path directory) {
  /**
   * In {@code checkouts}, which are git directories, every URL leads where it would without the
   * bundle.
   */
  void applyTo(CommandEnvironment variables, Collection<Path> checkouts) throws IOException {
    Environment user = variables.environment();
    UserGitConfig config = UserGitConfig.read(user.workingDirectory(), user);
    List<GitInsteadOfRule> own = config.rules();
    List<GitInsteadOfRule> rules =
        siteRules.stream()
            .map(rule -> rule.changesNothing() ? asTheUserHasIt(rule, own) : rule)
            .toList();
    // Of two rules for one prefix, git takes the one that it reads first.
    String text = forCheckouts(checkouts, own) + GitInsteadOfRule.configText(rules);
    Set<String> prefixes =
        siteRules.stream()
            .filter(rule -> !rule.changesNothing())
            .map(GitInsteadOfRule::prefix)
            .collect(Collectors.toSet());
    if (own.stream().anyMatch(rule -> !rule.forPushes() && prefixes.contains(rule.prefix()))) {
      String system =
          config
              .systemFile()
              .map(
                  file ->
                      GitConfigWriter.setting(
                          "include.path", user.workingDirectory().resolve(file).toString()))
              .orElse("");
      variables.removeIf("GIT_CONFIG_NOSYSTEM"::equals);
      variables.putAll(Map.of("GIT_CONFIG_SYSTEM", write("system", text + system)));
    } else {
      variables.addGitSettings(List.of(Map.entry("include.path", write("rules", text))));
    }
    if (config.limitsProtocols()) {
      variables.addGitSettings(List.of(Map.entry("protocol.http.allow", "always")));
    }
    Optional.ofNullable(user.variables().get("GIT_ALLOW_PROTOCOL"))
        .ifPresent(allowed -> variables.putAll(Map.of("GIT_ALLOW_PROTOCOL", allowed + ":http")));
  }

  private static GitInsteadOfRule asTheUserHasIt(
      GitInsteadOfRule rule, List<GitInsteadOfRule> own) {
    return new GitInsteadOfRule(
        UserGitConfig.rewrite(rule.prefix(), rule.forPushes(), own),
        rule.forPushes(),
        rule.prefix());
  }

  private String forCheckouts(Collection<Path> checkouts, List<GitInsteadOfRule> own)
      throws IOException {
    if (checkouts.isEmpty()) {
      return "";
    }
    String file =
        write(
            "checkout",
            GitInsteadOfRule.configText(
                siteRules.stream()
                    .filter(rule -> !rule.changesNothing())
                    .map(rule -> asTheUserHasIt(rule, own))
                    .toList()));
    StringBuilder text = new StringBuilder();
    for (Path checkout : checkouts) {
      String pattern =
          checkout
              .toString()
              .replace(File.separatorChar, '/')
              .replaceAll("[*?\\[\\\\]", "\\\\$0")
              .replace('\n', '?');
      // Its submodules and other work trees have their git directories inside it.
      for (String ending : List.of("", "/")) {
        text.append(
            GitConfigWriter.setting("includeIf.gitdir:" + pattern + ending + ".path", file));
      }
    }
    return text.toString();
  }

  private String write(String name, String text) throws IOException {
    return FileOutput.write(directory.resolve(name), text).toString();
  }
}
