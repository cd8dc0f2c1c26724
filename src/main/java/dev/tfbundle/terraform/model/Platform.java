package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A target system, in Go's names. */
public record Platform(String os, String arch) implements Comparable<Platform> {
  private static final Pattern WORD = Pattern.compile("[a-z0-9]{1,32}");

  public Platform {
    if (!WORD.matcher(os).matches() || !WORD.matcher(arch).matches()) {
      throw invalid(os + "_" + arch);
    }
  }

  public static Platform parse(String text) {
    return tryParse(text).orElseThrow(() -> invalid(text));
  }

  public static Optional<Platform> tryParse(String text) {
    String[] parts = text.split("_", -1);
    boolean valid =
        parts.length == 2 && WORD.matcher(parts[0]).matches() && WORD.matcher(parts[1]).matches();
    return valid ? Optional.of(new Platform(parts[0], parts[1])) : Optional.empty();
  }

  public static Platform ofThisMachine() {
    String osName = System.getProperty("os.name", "");
    String osArch = System.getProperty("os.arch", "");
    String os = osName.toLowerCase(Locale.ROOT).replaceFirst(" .*", "").replaceAll("[^a-z0-9]", "");
    return new Platform(
        Map.of("mac", "darwin", "sunos", "solaris").getOrDefault(os, os),
        Map.of("x86_64", "amd64", "aarch64", "arm64", "x86", "386", "i386", "386")
            .getOrDefault(osArch, osArch));
  }

  private static Failure invalid(String text) {
    return new Failure(
        MessageText.quote(text)
            + " is not a platform. Write OS_ARCH in lower case, such as linux_amd64.");
  }

  public boolean isWindows() {
    return os.equals("windows");
  }

  @Override
  public int compareTo(Platform other) {
    return toString().compareTo(other.toString());
  }

  @Override
  public String toString() {
    return os + "_" + arch;
  }
}
