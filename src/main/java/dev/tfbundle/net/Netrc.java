package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.io.TextDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Passwords for downloads and release sites: from the URL itself, or from {@code .netrc}. */
final class Netrc implements RequestCredentials {
  private static final String DEFAULT = "";
  private static final Pattern WORD = Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"|(\\S+)");

  private final Environment environment;
  private final Memo<String, Map<String, Map<String, String>>> parsed = new Memo<>();

  Netrc(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Optional<String> authorization(HttpUrl first, HttpUrl hop) {
    boolean sameHost = Urls.authority(first).equals(Urls.authority(hop));
    if (sameHost && !first.username().isEmpty()) {
      return Optional.of(Urls.basic(first.username(), first.password()));
    }
    Map<String, Map<String, String>> machines = parsed.get("", this::read);
    // A redirect elsewhere gets a password only from an entry that names that very host and port.
    Stream<String> names =
        sameHost
            ? Stream.of(Urls.authority(hop), hop.host(), DEFAULT)
            : Stream.of(Urls.authority(hop));
    return names
        .map(machines::get)
        .filter(Objects::nonNull)
        .findFirst()
        .map(
            entry ->
                Urls.basic(entry.getOrDefault("login", ""), entry.getOrDefault("password", "")));
  }

  @Override
  public String advice(HttpUrl hop) {
    return "Add \"machine " + hop.host() + " login NAME password TOKEN\" to " + file() + ".";
  }

  private Path file() {
    Path windows = environment.home().resolve("_netrc");
    return environment
        .path("NETRC")
        .orElse(
            environment.isWindows() && Files.exists(windows)
                ? windows
                : environment.home().resolve(".netrc"));
  }

  private Map<String, Map<String, String>> read() {
    Map<String, Map<String, String>> machines = new HashMap<>();
    if (!Files.isRegularFile(file())) {
      return machines;
    }
    String text =
        TextDecoder.read(file(), Limits.SIGNING_FILE_BYTES)
            .replaceAll("(?m)^[ \\t]*#.*", "")
            .replaceAll("(?s)(?<!\\S)macdef\\s.*?(\\n\\n|\\z)", "\n");
    Iterator<String> words =
        WORD.matcher(text)
            .results()
            .map(
                word ->
                    word.group(2) != null
                        ? word.group(2)
                        : word.group(1).replaceAll("\\\\(.)", "$1"))
            .iterator();
    Map<String, String> entry = new HashMap<>();
    while (words.hasNext()) {
      String keyword = words.next();
      if (keyword.equals("default") || (keyword.equals("machine") && words.hasNext())) {
        entry = new HashMap<>();
        machines.putIfAbsent(
            keyword.equals("default") ? DEFAULT : words.next().toLowerCase(Locale.ROOT), entry);
      } else if (keyword.matches("login|password|account") && words.hasNext()) {
        entry.put(keyword, words.next());
      }
    }
    return machines;
  }
}
