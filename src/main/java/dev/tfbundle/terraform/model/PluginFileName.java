package dev.tfbundle.terraform.model;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The name of a plugin's program: STEM_vVERSION, then perhaps _xPROTOCOL and .exe. */
public final class PluginFileName {
  private static final Pattern ENDING = Pattern.compile("_v([^_]+?)(?:_x[0-9]+)?(?:\\.exe)?");

  private PluginFileName() {}

  /** Empty if the name belongs to another plugin, or states no version. */
  public static Optional<Version> version(String stem, String name) {
    if (!name.startsWith(stem)) {
      return Optional.empty();
    }
    Matcher ending = ENDING.matcher(name.substring(stem.length()));
    return ending.matches() ? Version.tryParse(ending.group(1)) : Optional.empty();
  }

  /** As Terraform 0.12 and older read it: a name that states no version counts as 0.0.0. */
  public static Optional<Version> legacyVersion(String stem, String name) {
    return name.equals(stem) || name.equals(stem + ".exe")
        ? Optional.of(Version.of(0, 0, 0))
        : version(stem, name);
  }
}
