package dev.tfbundle.site.relock;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The core that the user names, which wins over whatever the code pins. */
public final class UserChosenCore {
  private static final String VARIABLE = "BUNDLE_CORE";

  private UserChosenCore() {}

  /**
   * The one that {@code -core} names, or else {@code BUNDLE_CORE}. It must be among {@code cores}.
   */
  public static @Nullable Core of(
      @Nullable String flag, List<Core> cores, Environment environment) {
    String text = flag != null ? flag : environment.get(VARIABLE).orElse(null);
    if (text == null) {
      return null;
    }
    Version version = Version.tryParse(text.replaceFirst("^v", "")).orElse(null);
    return cores.stream()
        .filter(core -> Objects.equals(core.version(), version))
        .findFirst()
        .orElseThrow(
            () ->
                new Failure(
                    (flag != null ? "-core" : VARIABLE)
                        + " is "
                        + MessageText.quote(text)
                        + ", and the bundle has no such core for "
                        + Platform.ofThisMachine()
                        + ". It has: "
                        + MessageText.list(cores.stream().map(Core::version).sorted().toList())
                        + "."));
  }

  /** For a command that runs no core, and so can go on without the named one. */
  static @Nullable Core ifBundled(List<Core> cores, Environment environment, Reporter reporter) {
    try {
      return of(null, cores, environment);
    } catch (Failure failure) {
      reporter.warn(failure.summary());
      return null;
    }
  }
}
