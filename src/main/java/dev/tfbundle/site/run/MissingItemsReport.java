package dev.tfbundle.site.run;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.site.relock.OfflineRootModule;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Words what a bundle lacked, and what was blocked, once a command has ended. */
public final class MissingItemsReport {

  private MissingItemsReport() {}

  /** One line for each thing that is missing on this machine's platform. */
  public static List<String> lines(MissingDependencies missingDependencies) {
    SortedSet<String> lines = new TreeSet<>();
    missingDependencies.cores().forEach(versions -> lines.add("core " + versions));
    for (MissingDependencies.Provider provider : missingDependencies.providers()) {
      if (provider.platforms().contains(Platform.ofThisMachine())) {
        String platform =
            provider.platforms().equals(missingDependencies.site().platforms())
                ? ""
                : " for " + Platform.ofThisMachine();
        provider
            .versions()
            .forEach(
                versions ->
                    lines.add("the provider " + provider.address() + shown(versions) + platform));
      }
    }
    missingDependencies
        .modules()
        .forEach(
            (source, versions) ->
                lines.add("the module " + source + shown(String.join(" and ", versions))));
    return List.copyOf(lines);
  }

  /** One bundled item of a private registry hides that host's others. */
  static String externalAdvice(
      MissingDependencies missingDependencies, Predicate<Hostname> isHidden) {
    Stream<Hostname> ofModules =
        missingDependencies.modules().entrySet().stream()
            .filter(module -> !module.getValue().isEmpty())
            .flatMap(
                module ->
                    IgnoredFailures.ifValid(
                        () -> Hostname.parseAllowingPunycode(module.getKey().split("/", 2)[0]))
                        .stream());
    return Stream.concat(
            missingDependencies.providers().stream().map(provider -> provider.address().host()),
            ofModules)
        .distinct()
        .filter(host -> !host.isPublicRegistry() && isHidden.test(host))
        .map(
            host ->
                "\nThe bundle answers for all of "
                    + host
                    + ". If this network has that registry, pass -external="
                    + host
                    + ", or a path under it.")
        .collect(joining());
  }

  private static String shown(String versions) {
    return versions.isEmpty() || versions.equals(">= 0") ? "" : " " + versions;
  }

  public static void reportBlocked(Set<String> hosts, Reporter reporter) {
    if (hosts.isEmpty()) {
      reporter.note("No download from outside the bundle was attempted.");
    } else {
      reporter.warn(
          "These hosts were asked for something that does not come from the bundle, and were"
              + " blocked:\n"
              + "- "
              + String.join("\n- ", hosts));
    }
  }

  /** Each source of the root module that no proxy setting applies to, and that the bundle lacks. */
  public static List<String> missingOnThisMachine(OfflineRootModule reading) {
    return Stream.concat(
            reading.missingCalls().stream()
                .filter(call -> isOnThisMachine(call.source()))
                .map(call -> call.source().toString()),
            reading.missingProviders().stream()
                .filter(address -> Hostname.isLoopback(address.host().toString()))
                .map(ProviderAddress::toString))
        .toList();
  }

  static void warnOfThisMachine(OfflineRootModule reading, Reporter reporter) {
    String kind = "A source is on this machine, and cannot be blocked";
    String name = reading.module().name();
    missingOnThisMachine(reading)
        .forEach(
            source ->
                reporter.warn(
                    kind,
                    name,
                    name
                        + ": "
                        + source
                        + " is on this machine, so it cannot be blocked. The bundle lacks it."));
    reading.downloads().stream()
        .filter(download -> isOnThisMachine(download.call().source()))
        .forEach(
            download ->
                reporter.warn(
                    kind,
                    name,
                    name
                        + ": "
                        + download.call().source()
                        + " is on this machine, so it cannot be blocked. The bundle holds it."));
  }

  /** SSH is blocked wherever it leads. */
  static boolean isOnThisMachine(ModuleSource source) {
    String url = source instanceof ModuleSource.Remote remote ? remote.url() : "";
    return url.startsWith("file:")
        || (!url.startsWith("ssh:") && Hostname.isLoopback(source.hostName()));
  }
}
