package dev.tfbundle.site.git;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.List;

/**
 * One of git's rules for URLs: those that start with {@code prefix} start with {@code replacement}
 * instead.
 */
public record GitInsteadOfRule(String replacement, boolean forPushes, String prefix) {
  /**
   * It changes nothing, and wins over another rule: for pushes by its kind, and otherwise by its
   * length.
   */
  static GitInsteadOfRule leavingAlone(String prefix, boolean forPushes) {
    return new GitInsteadOfRule(prefix, forPushes, prefix);
  }

  public boolean changesNothing() {
    return replacement.equals(prefix);
  }

  /** The key that git's config has it under, with {@link #prefix} as the value. */
  public String key() {
    return "url." + replacement + (forPushes ? ".pushInsteadOf" : ".insteadOf");
  }

  public static String configText(List<GitInsteadOfRule> rules) {
    StringBuilder text = new StringBuilder();
    for (GitInsteadOfRule rule : rules) {
      if ((rule.replacement + rule.prefix).chars().anyMatch(Character::isISOControl)) {
        throw new Failure(
            MessageText.quote(rule.prefix)
                + " has a control character, so no git rule can hold it.");
      }
      text.append(GitConfigWriter.setting(rule.key(), rule.prefix));
    }
    return text.toString();
  }
}
