package dev.tfbundle.site.run;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A bundle's cores for this machine. */
final class CoreChoice {
  private final NavigableMap<Version, HeldPackage> cores = new TreeMap<>();
  private final Manifest manifest;
  private final Platform here = Platform.ofThisMachine();

  CoreChoice(Library library, Manifest manifest) {
    this.manifest = manifest;
    for (HeldPackage held : library.packages()) {
      if (held.id().isCore() && held.id().platform().equals(here)) {
        cores.put(held.id().version(), held);
      }
    }
  }

  /** The one that {@code -core} names, or else {@code BUNDLE_CORE}. */
  Optional<Core> named(@Nullable String flag, Environment environment) {
    String text = flag != null ? flag : environment.get("BUNDLE_CORE").orElse(null);
    if (text == null) {
      return Optional.empty();
    }
    Version version =
        Version.tryParse(text.replaceFirst("^v", "")).filter(cores::containsKey).orElse(null);
    if (version == null) {
      throw new Failure(
          (flag != null ? "-core" : "BUNDLE_CORE")
              + " is "
              + Words.quote(text)
              + ", and the bundle has no such core for "
              + here
              + ". It has: "
              + (cores.isEmpty() ? "none" : Words.list(cores.keySet()))
              + ".");
    }
    return Optional.of(new Core(manifest.tool(), version));
  }

  /** With none chosen, the newest. A bundle of providers alone leaves core to its users. */
  Optional<HeldPackage> packageOf(Optional<Core> chosen, Reporter reporter) {
    Optional<Version> version =
        chosen.map(Core::version).or(() -> cores.descendingKeySet().stream().findFirst());
    Optional<HeldPackage> held = version.map(cores::get);
    if (held.isEmpty() && manifest.core().version() != null) {
      reporter.warn(
          "The bundle does not hold "
              + new Core(manifest.tool(), version.orElse(null))
              + " for "
              + here
              + ", so PATH is left as it is.");
    }
    return held;
  }
}
