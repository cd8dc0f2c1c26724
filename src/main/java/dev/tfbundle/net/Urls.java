package dev.tfbundle.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import java.util.Base64;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Parses URLs, and shows them without the parts that may be secret. */
public final class Urls {
  // Longer path segments are tokens, as in Terraform Enterprise's download links.
  private static final int LONGEST_SHOWN_SEGMENT = 120;

  private Urls() {}

  public static boolean isHttp(String text) {
    return text.matches("(?is)https?://.*");
  }

  public static HttpUrl parse(String text) {
    HttpUrl url = HttpUrl.parse(text);
    if (url == null) {
      throw new Failure(MessageText.quote(text) + " is not an http or https URL.");
    }
    return url;
  }

  /** Resolves a link from a server against the document that held it. */
  public static HttpUrl resolve(HttpUrl base, String link) {
    HttpUrl url = base.resolve(link);
    if (url == null) {
      throw new Failure(show(base) + " points to something that is not an http or https URL.");
    }
    return url;
  }

  /** Adds path segments, each escaped whole, to a base that is taken as a directory. */
  public static HttpUrl append(HttpUrl base, Object... segments) {
    HttpUrl.Builder url = base.newBuilder();
    for (Object segment : segments) {
      url.addPathSegment(segment.toString());
    }
    return url.build();
  }

  public static String show(HttpUrl url) {
    return SecretMasker.maskPath(withoutLongSegments(whole(url)));
  }

  /** The URL with its path unmasked, for cache keys, which are stored only as hashes. */
  public static String whole(HttpUrl url) {
    return url.scheme() + "://" + authority(url) + url.encodedPath();
  }

  public static String withoutLongSegments(String url) {
    return Stream.of(url.split("/", -1))
        .map(segment -> segment.length() > LONGEST_SHOWN_SEGMENT ? "***" : segment)
        .collect(joining("/"));
  }

  /** Parses a URL from the user's settings, whose path may hold a credential. */
  public static HttpUrl parseConfigured(String text) {
    HttpUrl url = parse(SecretMasker.registerPathOf(text));
    SecretMasker.registerPathOf(whole(url));
    return url;
  }

  public static String authority(HttpUrl url) {
    String host = url.host().contains(":") ? "[" + url.host() + "]" : url.host();
    return url.port() == HttpUrl.defaultPort(url.scheme()) ? host : host + ":" + url.port();
  }

  static String basic(String user, String password) {
    String encoded =
        Base64.getEncoder()
            .encodeToString((user + ":" + SecretMasker.register(password)).getBytes(UTF_8));
    return "Basic " + SecretMasker.register(encoded);
  }
}
