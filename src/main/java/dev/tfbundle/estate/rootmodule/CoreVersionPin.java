package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The versions of core that a file outside the {@code .tf} files asks for. {@code at} names that
 * file.
 */
public record CoreVersionPin(String at, Constraints versions) {
  private static final Pattern NEWEST_OF =
      Pattern.compile("(?:latest:\\^?|prefix:)?v?([0-9]+)(?:\\\\?\\.([0-9]+))?(?:\\\\?\\.)?");
  private static final Pattern ANY = Pattern.compile("|system|latest(-allowed|-stable)?");

  /**
   * Reads a version as tfenv, tenv, asdf and mise write one. Nothing if it leaves the choice open,
   * and a failure if it cannot be followed.
   */
  static Optional<CoreVersionPin> parse(String at, String text) {
    String version = text.strip();
    if (ANY.matcher(version).matches()) {
      return Optional.empty();
    }
    Matcher series = NEWEST_OF.matcher(version);
    if (series.matches()) {
      version =
          "~> " + series.group(1) + (series.group(2) == null ? "" : "." + series.group(2)) + ".0";
    }
    try {
      return Optional.of(new CoreVersionPin(at, RequiredVersion.strictly(version)));
    } catch (Failure failure) {
      throw new Failure(
          at
              + " asks for "
              + MessageText.quote(text.strip())
              + ", which is no version or constraint.",
          failure);
    }
  }

  boolean allows(Core core) {
    return core.version() == null || versions.allows(core.version());
  }
}
