package dev.tfbundle.site.run;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.site.relock.MissingItemsConfigWriter;
import dev.tfbundle.site.relock.OfflineBundle;
import dev.tfbundle.site.relock.OfflineRootModule;
import dev.tfbundle.site.relock.UserChosenCore;
import dev.tfbundle.site.relock.WorkingDirectoryModules;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.clientconfig.RedirectingCliConfig;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Serves a bundle on loopback for as long as one command runs. {@code cores} is where unpacked
 * cores are kept.
 */
public record CommandRunner(LoopbackSite site, Path cores, Reporter reporter) {
  /**
   * The flags of {@code run}.
   *
   * @param core a version that the user asked for
   * @param offline whether to block downloads that do not come from the bundle
   * @param missing where to write a config for what the bundle lacks
   */
  public record Options(
      @Nullable String core, boolean offline, @Nullable MissingItemsConfigWriter missing) {}

  /** Returns the command's exit status. */
  public int run(UserCommand command, Options options, Environment user) throws IOException {
    if (!options.offline) {
      return run(command, options, user, null);
    }
    try (DownloadBlocker blocker = new DownloadBlocker(site.library().temporaryDirectory());
        TemporaryTfDataDir data =
            new TemporaryTfDataDir(command, site.library().temporaryPath(), user)) {
      return run(command, options, data.applyTo(user), blocker);
    }
  }

  private int run(
      UserCommand command,
      Options options,
      Environment environment,
      @Nullable DownloadBlocker blocker)
      throws IOException {
    OfflineBundle bundle = site.bundle();
    warnOfOtherTool(command, bundle.manifest().tool());
    UnpackedCoreCache unpacked =
        new UnpackedCoreCache(site.library(), bundle.manifest(), cores, reporter);
    // With no choice of core, its check need not wait until the code is read.
    Memo<Core, Path> directories = new Memo<>();
    if (unpacked.held().size() == 1) {
      Core only = unpacked.held().get(0);
      WorkerPool.background(
          new FutureTask<>(() -> directories.get(only, () -> unpacked.directoryOf(only))));
    }
    WorkingDirectoryModules root =
        new WorkingDirectoryModules(
            bundle, site.options(Exclusions.NONE, environment), command.upgrades(), reporter);
    CommandRootModules code =
        new CommandRootModules(
            root,
            command,
            UserChosenCore.of(options.core, unpacked.held(), environment),
            environment,
            reporter);
    CommandEnvironment variables =
        site.variables(
            environment,
            command.tool().orElse(bundle.manifest().tool()),
            command,
            blocker,
            config -> {
              warnOfTokens(command, config);
              code.own()
                  .map(own -> own.module().genericHost())
                  .ifPresent(host -> sendGenericHostTo(host, config));
            });
    variables.putAll(
        TerragruntTfPath.variables(bundle.manifest().tool(), command, environment, reporter));

    Core core = code.core(unpacked.held().size() > 1);
    if (unpacked.held().contains(core)) {
      variables.putFirstOnPath(directories.get(core, () -> unpacked.directoryOf(core)));
    } else if (bundle.manifest().core().version() != null) {
      reporter.warn(
          "The bundle does not hold "
              + core
              + " for "
              + Platform.ofThisMachine()
              + ", so PATH is left as it is.");
    }
    code.own()
        .ifPresent(
            own ->
                new UnservableModuleInstaller(own, environment, reporter)
                    .place(command.upgrades()));
    if (blocker != null) {
      warnOfWhatIsNotBlocked(command, code);
    }

    int status = ForegroundProcess.run(command, variables.environment(), reporter);
    Set<String> blocked = blocker == null ? Set.of() : blocker.blocked();
    reportMissing(code, options, status != 0 || !blocked.isEmpty());
    if (blocker != null) {
      MissingItemsReport.reportBlocked(blocked, reporter);
    }
    return status;
  }

  /** No refusal, since code that names each registry's host works with either tool. */
  private void warnOfOtherTool(UserCommand command, Tool bundled) {
    for (Tool other : command.mentionedTools()) {
      if (other != bundled) {
        reporter.warn(
            "This bundle is for "
                + bundled.title()
                + ", and the command runs "
                + other
                + ", which looks for providers and modules at "
                + other.defaultHost()
                + ". Run "
                + bundled
                + ", or build the bundle with -tool="
                + other.title().toLowerCase(Locale.ROOT)
                + ".");
      }
    }
  }

  /**
   * With no block for it, Terraform asks the backend's host itself, as it should for an external
   * one.
   */
  private void sendGenericHostTo(Hostname host, RedirectingCliConfig config) {
    site.modulesUrl(host)
        .ifPresentOrElse(
            url -> config.replace(Hostname.GENERIC, "modules.v1", url),
            () -> config.drop(Hostname.GENERIC));
  }

  private void warnOfTokens(UserCommand command, RedirectingCliConfig config) {
    if (command.tool().isEmpty() && !config.hostsWithFragileTokens().isEmpty()) {
      reporter.warn(
          "The token for "
              + MessageText.list(config.hostsWithFragileTokens())
              + " travels in a variable with a colon in its name, which some shells drop. If it is"
              + " missed, run terraform or tofu directly, or use a credentials helper.");
    }
  }

  private void warnOfWhatIsNotBlocked(UserCommand command, CommandRootModules code) {
    List<String> cached = new ArrayList<>();
    for (OfflineRootModule reading : code.all()) {
      MissingItemsReport.warnOfThisMachine(reading, reporter);
      Path directory = reading.root().directory();
      boolean isGenerated =
          reading.root() instanceof DiscoveredRootModule.OfUnit found
              && found.unit().isDownloaded()
              && Files.exists(directory);
      if (isGenerated || Files.exists(directory.resolve(".terragrunt-cache"))) {
        cached.add(reading.module().name());
      }
    }
    if (!cached.isEmpty()) {
      reporter.warn(
          "Terragrunt may reuse what it downloaded earlier for "
              + MessageText.abridge(cached, 3)
              + ", which would hide a source that the bundle lacks. Delete .terragrunt-cache and"
              + " .terragrunt-stack first.");
    }
    if (command.words().stream().anyMatch(word -> word.matches("(?s)--?plugin-dir(=.*)?"))) {
      reporter.warn(
          "With -plugin-dir the providers do not come from the bundle, so this shows nothing about"
              + " them.");
    }
  }

  /** The code counts only after a failure, since the command may not have needed all of it. */
  private void reportMissing(CommandRootModules code, Options options, boolean failed) {
    NotFoundRequestLog requests = site.finish();
    boolean readsAll = options.offline || options.missing != null;
    MissingDependencies missingDependencies =
        failed
            ? code.missingDependencies(readsAll)
            : new MissingDependencies(site.bundle().manifest());
    requests.addTo(missingDependencies, failed);

    List<String> lines = MissingItemsReport.lines(missingDependencies);
    String advice =
        options.missing == null
            ? "\n"
                + "To get a config for the connected side, run this again with"
                + " -write-missing=missing.hcl."
            : "";
    if (!lines.isEmpty()) {
      reporter.warn(
          "The bundle lacks:\n- "
              + String.join("\n- ", lines)
              + advice
              + MissingItemsReport.externalAdvice(missingDependencies, site::hides));
    } else if (failed && code.own().isEmpty() && !requests.untaken().isEmpty()) {
      reporter.warn(
          "The command asked for the versions of "
              + MessageText.list(requests.untaken())
              + ", and took none. The bundle may lack the one that it needs."
              + advice);
    }
    if (options.missing != null) {
      // Terraform stops at a missing module, before it has asked for any provider.
      options.missing.write(
          missingDependencies,
          failed && (missingDependencies.isEmpty() || !missingDependencies.modules().isEmpty()),
          reporter);
    }
  }
}
