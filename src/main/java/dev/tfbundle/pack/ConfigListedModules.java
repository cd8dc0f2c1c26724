package dev.tfbundle.pack;

import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.rootmodule.ModuleTreeReader;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.sources.CheckedModuleSource;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.pack.config.ConfigModuleEntry;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.remotemodules.DownloadingModuleLocator;
import dev.tfbundle.pack.versions.ProviderRequirement;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The config's {@code modules}: packages for code that the build host never sees. */
final class ConfigListedModules {
  private final BuildSettings settings;
  private final EarlierBundle pin;
  private final DownloadingModuleLocator downloads;
  private final WorkerPool workers;
  private final Environment environment;
  private final Reporter reporter;
  private final List<DownloadedModule> modules = new ArrayList<>();

  private record Stocked(RootModule tree, Collection<DownloadedModule> packages) {}

  ConfigListedModules(
      BuildSettings settings,
      EarlierBundle pin,
      DownloadingModuleLocator downloads,
      WorkerPool workers,
      Environment environment,
      Reporter reporter) {
    this.reporter = reporter;
    this.settings = settings;
    this.pin = pin;
    this.downloads = downloads;
    this.workers = workers;
    this.environment = environment;
  }

  /** Fetches each with all that it calls, and asks for the newest providers that it allows. */
  List<ProviderRequirement> read(Core core, ConfigProviderRequirements config, Problems problems) {
    List<ModuleCall> calls = new ArrayList<>();
    workers
        .map(settings.config().modules(), problems, entry -> callsOf(entry, core))
        .values()
        .forEach(calls::addAll);
    List<ProviderRequirement> requirements = new ArrayList<>();
    for (Stocked listedModules : workers.map(calls, problems, call -> fetch(call, core)).values()) {
      modules.addAll(listedModules.packages);
      if (!listedModules.tree.external().names().isEmpty()) {
        reporter.warn(
            "A module needs something external",
            listedModules.tree.name(),
            "Of what "
                + listedModules.tree.name()
                + " needs, these are external and are neither read nor bundled: "
                + MessageText.list(listedModules.tree.external().names())
                + ".");
      }
      for (Map.Entry<ProviderAddress, List<ProviderNeed>> needed :
          listedModules.tree.providers().entrySet()) {
        List<ProviderNeed> needs = needed.getValue();
        Supplier<String> askedBy =
            () -> "for the module " + listedModules.tree.name() + ProviderNeed.describe(needs);
        requirements.add(
            new ProviderRequirement(
                needed.getKey(),
                false,
                ProviderNeed.pool(needs),
                1,
                null,
                config.platformsFor(needed.getKey()),
                core,
                askedBy));
      }
    }
    return requirements;
  }

  List<DownloadedModule> modules() {
    return modules;
  }

  /** One call for each version that the entry selects. */
  private List<ModuleCall> callsOf(ConfigModuleEntry entry, Core core) {
    ModuleCall any = call(entry, null, core);
    if (any.source() instanceof ModuleSource.Local) {
      throw entry
          .source()
          .at()
          .error("A local path travels with your code. Name its folder in \"configurations\".");
    }
    if (!core.readsLockFiles()) {
      throw entry
          .at()
          .error("Adding modules by name needs Terraform 0.14 or later, not " + core + ".");
    }
    List<ModuleCall> constrained = new ArrayList<>();
    for (Expr constraint : entry.constraints()) {
      constrained.add(
          call(
              entry, constraint.parse("versions", text -> new LooseConstraints(text, true)), core));
    }
    if (!(any.source() instanceof ModuleSource.Registered module)
        || any.isExternal(settings.code().external())) {
      return List.of(any);
    }
    if (module.isOnGenericHost()) {
      throw entry
          .source()
          .at()
          .error(
              "Only a root module says what "
                  + module.host()
                  + " stands for. Name the host itself.");
    }
    Set<String> versions = new LinkedHashSet<>();
    for (ModuleCall wanted : constrained.isEmpty() ? List.of(any) : constrained) {
      List<String> pinned =
          pin.modulesFor(wanted).stream()
              .flatMap(earlier -> Stream.ofNullable(earlier.version()))
              .distinct()
              .toList();
      List<String> matching =
          pinned.isEmpty()
              ? entry.at().locate(() -> downloads.versions(module, wanted.versions()))
              : pinned;
      matching.stream().limit(entry.keep()).forEach(versions::add);
    }
    return versions.stream()
        .map(version -> call(entry, new LooseConstraints(version, true), core))
        .toList();
  }

  private static ModuleCall call(
      ConfigModuleEntry entry, @Nullable LooseConstraints versions, Core core) {
    SourcePosition at = entry.source().at();
    String text = CheckedModuleSource.ofSource(at, entry.source()).orElseThrow().text();
    return at.locate(() -> ModuleCall.of("stocked", at, text, versions, core));
  }

  private Stocked fetch(ModuleCall call, Core core) {
    Map<String, DownloadedModule> packages = new TreeMap<>();
    ModuleLocator locator =
        downloads.locator((key, inner) -> pin.modulesFor(inner).stream().findFirst(), packages);
    return new Stocked(
        ModuleTreeReader.readCall(
            call, settings.baseDirectory(), core, locator, settings.scanOptions(environment)),
        packages.values());
  }
}
