package dev.tfbundle.site.git;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The settings that make git fetch these URLs from a site, and nothing else. */
record RewriteRules(Set<Spelling> spellings, String site) {
  private static final String HEADING =
      """
      # Makes git fetch the bundled repositories from the site. Pushes go to their own hosts.
      # Save as ~/.terraform.d/bundle.gitconfig, and apply it to Terraform (or OpenTofu) alone:
      #
      #   GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0=include.path \\
      #     GIT_CONFIG_VALUE_0="$HOME/.terraform.d/bundle.gitconfig" terraform init
      #
      # That needs git 2.31 or later. If ~/.gitconfig includes this file instead, your own
      # "git pull" of these repositories is answered from the bundle too.
      # Save it again when the site gains or loses a repository, or moves. New tags and commits
      # of a repository that is already here need no change.
      """;

  private record Rule(String replacement, String kind, String prefix) {}

  private List<Rule> rules() {
    List<Rule> rules = new ArrayList<>();
    for (Spelling spelling : spellings) {
      rules.add(new Rule(site + "/" + spelling.path(), "insteadOf", spelling.url()));
      // A rule that changes nothing wins: for pushes by its kind, and for neighbours by its length.
      rules.add(new Rule(spelling.url(), "pushInsteadOf", spelling.url()));
      for (String neighbour : spelling.neighbours()) {
        if (!spellings.contains(new Spelling(neighbour))) {
          rules.add(new Rule(neighbour, "insteadOf", neighbour));
        }
      }
    }
    return rules;
  }

  List<Map.Entry<String, String>> settings() {
    return rules().stream()
        .map(rule -> Map.entry("url." + rule.replacement + "." + rule.kind, rule.prefix))
        .toList();
  }

  String file() {
    StringBuilder text = new StringBuilder(HEADING);
    for (Map.Entry<String, String> rule : settings()) {
      if ((rule.getKey() + rule.getValue()).chars().anyMatch(Character::isISOControl)) {
        throw new Failure(
            Words.quote(rule.getValue()) + " has a control character, so no git rule can hold it.");
      }
      text.append(GitConfigText.setting(rule.getKey(), rule.getValue()));
    }
    return text.toString();
  }
}
