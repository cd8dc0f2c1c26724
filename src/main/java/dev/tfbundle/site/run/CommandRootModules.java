package dev.tfbundle.site.run;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.site.relock.OfflineRootModule;
import dev.tfbundle.site.relock.WorkingDirectoryModules;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The code that a command may run: the root module in its directory and, for a wrapper, those
 * below.
 */
final class CommandRootModules {
  private final WorkingDirectoryModules root;
  private final UserCommand command;
  private final Path directory;
  private final @Nullable Core named;
  private final Environment environment;
  private final Reporter reporter;
  private final Optional<OfflineRootModule> own;
  private @Nullable List<OfflineRootModule> all;

  CommandRootModules(
      WorkingDirectoryModules root,
      UserCommand command,
      @Nullable Core named,
      Environment environment,
      Reporter reporter) {
    this.root = root;
    this.command = command;
    this.directory = command.directory(environment);
    this.named = named;
    this.environment = environment;
    this.reporter = reporter;
    Problems faults = new Problems();
    this.own = faults.resultOf(() -> root.read(directory, named)).flatMap(reading -> reading);
    // Code with a fault is no reason to refuse a command, which may be the one to fix it.
    faults.messages().stream()
        .limit(1)
        .forEach(
            fault ->
                reporter.warn(
                    "The root module cannot be read, so it has no say in the choice of core, and no"
                        + " module is placed in it.\n"
                        + fault));
  }

  Optional<OfflineRootModule> own() {
    return own;
  }

  /** Read only when asked for, since there may be hundreds. */
  List<OfflineRootModule> all() {
    if (command.tool().isPresent()) {
      return own.stream().toList();
    }
    if (all == null) {
      Problems faults = new Problems();
      all = faults.resultOf(() -> root.readAll(directory, named)).orElse(List.of());
      faults
          .messages()
          .forEach(
              fault ->
                  reporter.warn(
                      "The root modules under "
                          + environment.display(directory)
                          + " are not read. "
                          + fault));
    }
    return all;
  }

  /** What the bundle lacks for {@link #all}, or for the directory's own root module alone. */
  MissingDependencies missingDependencies(boolean ofAll) {
    if (!ofAll || command.tool().isPresent()) {
      return root.missingDependencies();
    }
    all();
    return root.missingDependenciesOfAll();
  }

  /**
   * A wrapper such as make may run Terraform in any root module below, and PATH has room for one
   * core.
   */
  Core core(boolean hasChoice) {
    if (named != null) {
      return named;
    }
    Core usual = own.map(OfflineRootModule::core).orElseGet(() -> root.pinnedCore(directory));
    if (!hasChoice) {
      return usual;
    }
    Map<Core, List<String>> wanted = new LinkedHashMap<>();
    all()
        .forEach(
            reading ->
                wanted
                    .computeIfAbsent(reading.core(), unused -> new ArrayList<>())
                    .add(reading.module().name()));
    Core core = wanted.size() == 1 && own.isEmpty() ? wanted.keySet().iterator().next() : usual;
    wanted.remove(core);
    if (!wanted.isEmpty()) {
      reporter.warn(
          "This command gets "
              + core
              + ", and root modules under it want another core:"
              + wanted.entrySet().stream()
                  .map(
                      other ->
                          "\n" + other.getKey() + ": " + MessageText.abridge(other.getValue(), 3))
                  .collect(joining())
              + "\nRun those on their own, or choose with -core.");
    }
    return core;
  }
}
