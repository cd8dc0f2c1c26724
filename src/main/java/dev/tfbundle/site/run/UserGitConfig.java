package dev.tfbundle.site.run;

import dev.tfbundle.site.git.GitInsteadOfRule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.support.io.Subprocess;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The user's git settings, as git itself lists them. There are none if git is not installed. */
record UserGitConfig(List<Setting> settings) {
  private static final Pattern RULE = Pattern.compile("(?s)url\\.(.*)\\.(push)?insteadof");

  /** {@code scope} and {@code origin} are as git's --show-scope and --show-origin give them. */
  record Setting(String scope, String origin, String key, String value) {}

  static UserGitConfig read(Path directory, Environment environment) throws IOException {
    Optional<Path> git = ProgramSearch.find("git", environment);
    if (git.isEmpty()) {
      return new UserGitConfig(List.of());
    }
    List<String> command =
        List.of(
            git.get().toString(), "config", "--list", "--null", "--show-scope", "--show-origin");
    String listed =
        Subprocess.run(command, directory, environment.variables(), Duration.ofMinutes(1)).output();
    List<String> fields = List.of(listed.split("\0", -1));
    List<Setting> settings = new ArrayList<>();
    for (int i = 0; i + 2 < fields.size(); i += 3) {
      String[] entry = fields.get(i + 2).split("\n", 2);
      settings.add(
          new Setting(
              fields.get(i), fields.get(i + 1), entry[0], entry.length > 1 ? entry[1] : "true"));
    }
    return new UserGitConfig(settings);
  }

  List<GitInsteadOfRule> rules() {
    List<GitInsteadOfRule> rules = new ArrayList<>();
    for (Setting setting : settings) {
      Matcher rule = RULE.matcher(setting.key);
      if (rule.matches()) {
        rules.add(new GitInsteadOfRule(rule.group(1), rule.group(2) != null, setting.value));
      }
    }
    return rules;
  }

  /** The machine's own config file, if it has any setting. */
  Optional<String> systemFile() {
    return settings.stream()
        .filter(setting -> setting.scope.equals("system") && setting.origin.startsWith("file:"))
        .map(setting -> setting.origin.substring("file:".length()))
        .findFirst();
  }

  /** Whether some setting may forbid plain HTTP. */
  boolean limitsProtocols() {
    return settings.stream().anyMatch(setting -> setting.key.matches("protocol(\\.http)?\\.allow"));
  }

  /**
   * Where git takes a URL under these rules: the longest prefix counts, and of equal ones the
   * first.
   */
  static String rewrite(String url, boolean forPush, List<GitInsteadOfRule> rules) {
    Optional<GitInsteadOfRule> best =
        rules.stream()
            .filter(rule -> url.startsWith(rule.prefix()) && (forPush || !rule.forPushes()))
            .max(
                Comparator.comparing(GitInsteadOfRule::forPushes)
                    .thenComparing(rule -> rule.prefix().length()));
    return best.map(rule -> rule.replacement() + url.substring(rule.prefix().length())).orElse(url);
  }
}
