package dev.tfbundle.format.storage;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A bundle's default file name, and the version name that Terraform Enterprise knows it by. */
public record BundleName(Core core, Instant time, SortedSet<Platform> platforms) {
  private static final Pattern FILE_NAME =
      Pattern.compile("terraform_([0-9]+\\.[0-9]+\\.[0-9]+[^_]*)_.*\\.zip(?:\\.001)?");

  /** Now, or the time in {@code SOURCE_DATE_EPOCH}. */
  public static Instant buildTime(Environment environment) {
    return environment
        .get("SOURCE_DATE_EPOCH")
        .map(
            text -> {
              if (!text.matches("[0-9]{1,11}")) {
                throw new Failure(
                    "SOURCE_DATE_EPOCH must be a number of seconds, not "
                        + MessageText.quote(text)
                        + ".");
              }
              return Instant.ofEpochSecond(Long.parseLong(text));
            })
        .orElseGet(Instant::now);
  }

  public static Optional<String> versionNameIn(String fileName) {
    return Optional.of(FILE_NAME.matcher(fileName))
        .filter(Matcher::matches)
        .map(match -> match.group(1));
  }

  /** Nothing for a bundle with no core. */
  public Optional<String> versionName() {
    return Optional.ofNullable(core.version()).map(version -> version + "-" + stamp());
  }

  public String fileName() {
    return versionName()
            .map(name -> core.tool() + "_" + name)
            .orElseGet(() -> "providers-" + stamp())
        + "_"
        + (platforms.size() == 1 ? platforms.first() : "multi")
        + ".zip";
  }

  private String stamp() {
    return "bundle"
        + DateTimeFormatter.ofPattern("uuuuMMddHH", Locale.ROOT)
            .format(time.atOffset(ZoneOffset.UTC));
  }
}
