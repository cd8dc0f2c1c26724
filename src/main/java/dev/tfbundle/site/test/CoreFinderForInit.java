package dev.tfbundle.site.test;

import dev.tfbundle.site.relock.UserChosenCore;
import dev.tfbundle.site.run.UnpackedCoreCache;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The programs that the root modules are tested with: the bundle's cores, or else the one on PATH.
 */
final class CoreFinderForInit {
  private final UnpackedCoreCache bundled;
  private final Environment environment;
  private final Map<Core, Path> programs = new HashMap<>();
  private final @Nullable Core named;

  /** {@code flag} is the value of {@code -core}. */
  CoreFinderForInit(UnpackedCoreCache bundled, @Nullable String flag, Environment environment)
      throws IOException {
    this.bundled = bundled;
    this.environment = environment;
    Core chosen = UserChosenCore.of(flag, bundled.held(), environment);
    this.named =
        chosen == null && bundled.held().isEmpty() ? onPath(bundled.manifest().tool()) : chosen;
  }

  /** The one core that every root module gets, if there is no choice. */
  @Nullable Core named() {
    return named;
  }

  boolean areBundled() {
    return !bundled.held().isEmpty();
  }

  /** For a root module that could not be read, or whose own core a delta leaves out. */
  Core orNewest(@Nullable Core wanted) {
    if (named != null) {
      return named;
    }
    return wanted != null && bundled.held().contains(wanted) ? wanted : bundled.held().get(0);
  }

  Path programOf(Core core) throws IOException {
    Path program = programs.get(core);
    if (program == null) {
      program =
          bundled.directoryOf(core).resolve(core.tool() + (environment.isWindows() ? ".exe" : ""));
      programs.put(core, program);
    }
    return program;
  }

  private Core onPath(Tool tool) throws IOException {
    Path program =
        ProgramSearch.find(tool.toString(), environment)
            .orElseThrow(
                () ->
                    new Failure(
                        "The bundle has no core for "
                            + Platform.ofThisMachine()
                            + ", and "
                            + tool
                            + " is not on PATH. Install it, or build the bundle with"
                            + " -core-version."));
    Subprocess.Result result =
        Subprocess.run(
            List.of(program.toString(), "version"),
            bundled.library().temporaryDirectory(),
            environment.with("CHECKPOINT_DISABLE", "1").variables(),
            Duration.ofMinutes(1));
    Version version =
        Version.tryParse(
                result.output().lines().findFirst().orElse("").replaceFirst("^\\S+ v", "").strip())
            .orElseThrow(
                () ->
                    new Failure(program + " does not say which version it is. " + result.errors()));
    Core core = new Core(tool, version);
    programs.put(core, program);
    return core;
  }
}
