package dev.tfbundle.site.run;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The user's variables, changed so that nothing in them leads past the bundle. */
public final class CommandEnvironment {

  private static final Pattern SHELL_WORD =
      Pattern.compile("(?:'[^']*+'|\"(?:\\\\.|[^\"\\\\])*+\"|\\\\.|\\S)++");

  private final Environment user;
  private final Map<String, String> variables;

  CommandEnvironment(Environment user) {
    this.user = user;
    this.variables =
        user.isWindows() ? new TreeMap<>(String.CASE_INSENSITIVE_ORDER) : new TreeMap<>();
    variables.putAll(user.variables());

    for (String name : List.of("TF_CLI_ARGS", "TF_CLI_ARGS_init")) {
      variables.computeIfPresent(name, (unused, flags) -> withoutPluginDirectories(flags));
    }
  }

  private static String withoutPluginDirectories(String flags) {
    List<String> kept = new ArrayList<>();
    Matcher words = SHELL_WORD.matcher(flags);
    boolean isValue = false;
    while (words.find()) {
      String bare = words.group().replaceAll("['\"]", "");
      if (!isValue && !bare.matches("(?s)--?plugin-dir(=.*)?")) {
        kept.add(words.group());
      }
      isValue = !isValue && bare.matches("--?plugin-dir");
    }
    return String.join(" ", kept);
  }

  public void removeIf(Predicate<String> name) {
    variables.keySet().removeIf(name);
  }

  public void putAll(Map<String, String> more) {
    variables.putAll(more);
  }

  void putFirstOnPath(Path directory) {
    if (directory.toString().contains(File.pathSeparator)) {
      throw new Failure(
          "PATH cannot hold "
              + directory
              + ", where core is. Set BUNDLE_CACHE_DIR to another place.");
    }
    variables.put(
        "PATH", directory + File.pathSeparator + user.get("PATH").orElse("/usr/bin:/bin"));
  }

  /** Programs differ in which spelling they read first, so each keeps what it would have seen. */
  void bypassProxiesFor(String host) {
    for (String name : List.of("no_proxy", "NO_PROXY")) {
      String own = user.get(name, "no_proxy", "NO_PROXY").orElse("");
      variables.put(name, own.equals("*") ? own : (own.isEmpty() ? "" : own + ",") + host);
    }
  }

  void addGitSettings(List<Map.Entry<String, String>> settings) {
    String own = environment().get("GIT_CONFIG_COUNT").orElse("0");
    if (!own.matches("[0-9]{1,6}")) {
      throw new Failure(
          "GIT_CONFIG_COUNT is "
              + MessageText.quote(own)
              + ", which is not a count. Fix it or unset it.");
    }
    int count = Integer.parseInt(own);
    for (Map.Entry<String, String> setting : settings) {
      variables.put("GIT_CONFIG_KEY_" + count, setting.getKey());
      variables.put("GIT_CONFIG_VALUE_" + count, setting.getValue());
      count++;
      variables.put("GIT_CONFIG_COUNT", Integer.toString(count));
    }
  }

  public Environment environment() {
    return new Environment(variables, user.workingDirectory(), user.osName());
  }
}
