package dev.tfbundle.site.run;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.site.relock.NamedCore;
import dev.tfbundle.site.relock.WorkingRoot;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the core that goes on a command's PATH. */
record CommandCore(
    Library library,
    Manifest manifest,
    WorkingRoot root,
    Environment environment,
    Reporter reporter) {
  private static final int NAMES_SHOWN = 3;

  /** Reads the root module too. A bundle of providers alone leaves core to its users. */
  Optional<HeldPackage> choose(Invocation command, @Nullable String flag) {
    Platform here = Platform.ofThisMachine();
    List<Core> held =
        manifest.cores(here).stream().filter(core -> packageOf(core).isPresent()).toList();
    Core named = NamedCore.of(flag, held, environment);
    Path directory = command.directory(environment);
    Optional<Core> own = read(directory, named);

    Core core = named;
    if (core == null) {
      Core usual = own.orElseGet(() -> root.pinnedCore(directory));
      core =
          command.tool().isEmpty() && held.size() > 1
              ? forWrapper(directory, usual, own.isPresent())
              : usual;
    }
    Optional<HeldPackage> found = packageOf(core);
    if (found.isEmpty() && manifest.core().version() != null) {
      reporter.warn(
          "The bundle does not hold " + core + " for " + here + ", so PATH is left as it is.");
    }
    return found;
  }

  private Optional<HeldPackage> packageOf(Core core) {
    return Optional.ofNullable(core.version())
        .flatMap(
            version -> library.find(new PackageId(core.tool(), version, Platform.ofThisMachine())));
  }

  /** Code with a fault is no reason to refuse a command, which may be the one to fix it. */
  private Optional<Core> read(Path directory, @Nullable Core named) {
    try {
      return root.read(directory, named);
    } catch (Failure failure) {
      reporter.warn(
          "The root module cannot be read, so it has no say in the choice of core, and no module is"
              + " placed in it.\n"
              + failure.problems().get(0));
      return Optional.empty();
    }
  }

  /**
   * A wrapper such as make may run Terraform in any root module below, and PATH has room for one
   * core.
   */
  private Core forWrapper(Path directory, Core usual, boolean isRoot) {
    Map<Core, List<String>> wanted;
    try {
      wanted = root.coresUnder(directory);
    } catch (Failure failure) {
      reporter.warn(
          "Which cores the root modules under "
              + environment.display(directory)
              + " want is not known, so "
              + usual
              + " is used. "
              + failure.summary());
      return usual;
    }
    Core core = wanted.size() == 1 && !isRoot ? wanted.keySet().iterator().next() : usual;
    wanted.remove(core);
    if (!wanted.isEmpty()) {
      reporter.warn(
          "This command gets "
              + core
              + ", and root modules under it want another core:"
              + wanted.entrySet().stream()
                  .map(
                      other ->
                          "\n"
                              + other.getKey()
                              + ": "
                              + Words.abridge(other.getValue(), NAMES_SHOWN))
                  .collect(joining())
              + "\nRun those on their own, or choose with -core.");
    }
    return core;
  }
}
