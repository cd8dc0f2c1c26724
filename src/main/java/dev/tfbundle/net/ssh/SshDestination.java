package dev.tfbundle.net.ssh;

import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Whom git's ssh would log in to. {@code port} is empty for the usual one. */
public record SshDestination(String destination, String port) {
  private static final Pattern URL =
      Pattern.compile("(?s)(?:ssh|git\\+ssh|ssh\\+git)://([^/]+?)(?::([0-9]*))?/.*");

  /** Two letters at least, since one is a drive on Windows. Two colons name a remote helper. */
  private static final Pattern SCP_FORM = Pattern.compile("(?s)([^/:]{2,}):(?!//|:)().*");

  /** Nothing for another transport. */
  public static Optional<SshDestination> of(String url) {
    return Stream.of(URL, SCP_FORM)
        .map(form -> form.matcher(url))
        .filter(Matcher::matches)
        .findFirst()
        .map(
            parts ->
                new SshDestination(
                    parts.group(1).replaceAll("[\\[\\]]", ""),
                    requireNonNullElse(parts.group(2), "")));
  }

  List<String> arguments() {
    return port.isEmpty() ? List.of("--", destination) : List.of("-p", port, "--", destination);
  }
}
