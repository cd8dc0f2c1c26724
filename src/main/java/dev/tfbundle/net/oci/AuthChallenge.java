package dev.tfbundle.net.oci;

import dev.tfbundle.net.HttpResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One way to authenticate that a 401 offers. The scheme and the names are in lower case. */
public record AuthChallenge(String scheme, Map<String, String> parameters) {
  private static final Pattern ITEM =
      Pattern.compile(
          "[\\s,]*+([^\\s,=\"]++)(?:\\s*+=\\s*+(?:\"((?:[^\"\\\\]|\\\\.)*+)\"|([^\\s,\"]*+)))?");
  private static final int LONGEST = 4096;

  /** The challenges in a WWW-Authenticate header, as far as it is well formed. */
  public static List<AuthChallenge> parse(String header) {
    List<AuthChallenge> challenges = new ArrayList<>();
    Matcher item = ITEM.matcher(header.length() > LONGEST ? "" : header);
    while (item.lookingAt()) {
      String name = item.group(1).toLowerCase(Locale.ROOT);
      String value =
          item.group(2) != null ? item.group(2).replaceAll("\\\\(.)", "$1") : item.group(3);
      if (value == null) {
        challenges.add(new AuthChallenge(name, new HashMap<>()));
      } else if (!challenges.isEmpty()) {
        challenges.get(challenges.size() - 1).parameters.putIfAbsent(name, value);
      }
      item.region(item.end(), header.length());
    }
    return challenges;
  }

  /** The bearer challenge of a reply, or else its Basic one. */
  static Optional<AuthChallenge> of(HttpResponse reply) {
    return reply.headers().values("WWW-Authenticate").stream()
        .flatMap(header -> parse(header).stream())
        .filter(challenge -> challenge.isBearer() || challenge.scheme.equals("basic"))
        .min(Comparator.comparing(challenge -> !challenge.isBearer()));
  }

  boolean isBearer() {
    return scheme.equals("bearer");
  }

  String get(String name) {
    return parameters.getOrDefault(name, "");
  }
}
