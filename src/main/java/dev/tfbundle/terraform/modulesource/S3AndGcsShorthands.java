package dev.tfbundle.terraform.modulesource;

import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Spells out a source on Amazon S3 or Google Cloud Storage that has no scheme, as {@code init}
 * records it.
 */
final class S3AndGcsShorthands {
  private static final Pattern S3 =
      Pattern.compile(
          "(?:(?<bucket>[^./:]+)\\.)?(?<service>s3\\.[^./:]+|[^./:]+)\\.amazonaws\\.com/(?<key>.*)");
  private static final Pattern GCS =
      Pattern.compile("[^/:]*googleapis\\.com/[^/]*/([^/]*/[^/]*/.*)");

  private S3AndGcsShorthands() {}

  /** The getter's name and the URL. */
  static Optional<Map.Entry<String, String>> expand(String text) {
    Matcher s3 = S3.matcher(text);
    if (s3.matches()) {
      String bucket = s3.group("bucket") == null ? "" : s3.group("bucket") + "/";
      return Optional.of(
          Map.entry(
              "s3",
              GoUrlEscaping.rewritten(
                  "https://"
                      + s3.group("service")
                      + ".amazonaws.com/"
                      + bucket
                      + s3.group("key"))));
    }
    Matcher gcs = GCS.matcher(text);
    return gcs.matches()
        ? Optional.of(
            Map.entry(
                "gcs",
                GoUrlEscaping.rewritten("https://www.googleapis.com/storage/" + gcs.group(1))))
        : Optional.empty();
  }
}
