package dev.tfbundle.format.manifest;

import dev.tfbundle.support.io.Sha256;
import java.util.Locale;

/**
 * A file under {@code modules/}. It is named by its content, so bundles never disagree about one.
 */
public record StoredModuleFile(Kind kind, Sha256 sha256, long size) {
  public static final String DIRECTORY = "modules";

  /** A module's files as a zip, or one commit's objects as a git pack with no deltas. */
  public enum Kind {
    ZIP,
    PACK
  }

  public String path() {
    return DIRECTORY + "/" + sha256 + "." + kind.name().toLowerCase(Locale.ROOT);
  }
}
