package dev.tfbundle.site.run;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.site.git.GitConfigWriter;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TextDecoder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Points a command's proxy variables and git's transports at things that refuse, and notes what was
 * asked for. This is no sandbox: a program that ignores those settings is not stopped.
 */
public final class DownloadBlocker implements Closeable {
  private static final List<String> PROXIES =
      List.of("http_proxy", "https_proxy", "all_proxy", "ftp_proxy");

  /** Git runs this through sh, with the host and the remote command as its last two arguments. */
  private static final String SSH =
      "f() { while [ $# -gt 2 ]; do shift; done; printf '%s\\n"
          + "' \"$1\" >>\"$BUNDLE_BLOCKED_SSH\"; echo 'Not in the bundle.' >&2; return 255; }; f";

  /** The git settings that can lead to a repository. */
  private static final Pattern NETWORK_SETTING =
      Pattern.compile(
          "(?s)(url|http|credential|remote|protocol|ssh|lfs|include|includeif)\\..*|core\\.(sshcommand|gitproxy)");

  private final RefusingProxy proxy = new RefusingProxy();
  private final Path directory;

  /** {@code directory} is an empty one that only the user can read. */
  public DownloadBlocker(Path directory) throws IOException {
    this.directory = directory;
  }

  void applyTo(CommandEnvironment variables, Environment user) throws IOException {
    variables.removeIf(
        name ->
            name.matches("(?i).*_proxy|TF_PLUGIN_CACHE_DIR|GIT_(CONFIG.*|SSH.*|PROXY_COMMAND)"));
    for (String name : PROXIES) {
      variables.putAll(Map.of(name, proxy.url(), name.toUpperCase(Locale.ROOT), proxy.url()));
    }
    Path gitConfig = FileOutput.write(directory.resolve("gitconfig"), localGitSettings(user));
    variables.putAll(
        Map.of(
            "no_proxy",
            LoopbackSite.HOST,
            "NO_PROXY",
            LoopbackSite.HOST,
            // AWS's libraries ask the metadata address without any proxy.
            "AWS_EC2_METADATA_DISABLED",
            "true",
            "GIT_CONFIG_GLOBAL",
            gitConfig.toString(),
            "GIT_CONFIG_NOSYSTEM",
            "1",
            "GIT_SSH_COMMAND",
            SSH,
            "GIT_SSH_VARIANT",
            "ssh",
            "BUNDLE_BLOCKED_SSH",
            directory.resolve("ssh").toString()));
    // A repository's own config may name a proxy too, and git:// knows none.
    variables.addGitSettings(
        List.of(
            Map.entry("http.proxy", proxy.url()), Map.entry("url.http://.insteadOf", "git://")));
  }

  /**
   * The user's git config, less all that could lead past the bundle, such as a mirror or a proxy.
   */
  private String localGitSettings(Environment user) throws IOException {
    return UserGitConfig.read(directory, user).settings().stream()
        .filter(
            setting ->
                setting.key().contains(".") && !NETWORK_SETTING.matcher(setting.key()).matches())
        .map(setting -> GitConfigWriter.setting(setting.key(), setting.value()))
        .collect(joining());
  }

  /** The hosts that were asked for so far. */
  public SortedSet<String> blocked() {
    SortedSet<String> hosts = new TreeSet<>(proxy.hosts());
    Path ssh = directory.resolve("ssh");
    if (Files.exists(ssh)) {
      TextDecoder.read(ssh, Limits.DOCUMENT_BYTES)
          .lines()
          .forEach(host -> hosts.add(host.replaceFirst(".*@", "") + " (SSH)"));
    }
    return hosts;
  }

  @Override
  public void close() throws IOException {
    proxy.close();
  }
}
