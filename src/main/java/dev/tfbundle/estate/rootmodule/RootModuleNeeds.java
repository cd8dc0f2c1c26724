package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ModuleRequirements;
import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Collects what a root module and all its modules need, while they are being read. */
final class RootModuleNeeds {
  private final Core core;
  private final ScanOptions options;
  private final Environment environment;
  private final List<ResolvedModuleCall> modules = new ArrayList<>();
  private final SortedMap<ProviderAddress, List<ProviderNeed>> providers = new TreeMap<>();
  private final Set<RequiredVersion> coreDemands = new LinkedHashSet<>();
  private final List<String> unknownCodeWarnings = new ArrayList<>();
  private final List<ModuleCall> externalCalls = new ArrayList<>();
  private Path lockFile;

  RootModuleNeeds(Path directory, Core core, ScanOptions options) {
    this.core = core;
    this.options = options;
    this.environment = options.environment();
    this.lockFile = directory.resolve(LockFile.NAME);
  }

  /** A Terragrunt unit may take its lock file from its source. */
  void useLockFile(Path file) {
    lockFile = file;
  }

  void add(ModuleRequirements module) {
    module.providers().forEach(this::need);
    coreDemands.addAll(module.coreDemands());
  }

  void addCall(ResolvedModuleCall call) {
    modules.add(call);
  }

  int callCount() {
    return modules.size();
  }

  void warnOfUnknownCode(String warning) {
    unknownCodeWarnings.add(warning);
  }

  /** For a Stack: nothing shows that it may leave out a provider which it has locked. */
  void needAllLocked() {
    if (Files.exists(lockFile)) {
      needLocked(new SourcePosition(new SourceFile(environment.display(lockFile), "", true), 0));
    }
  }

  void need(ProviderAddress address, List<ProviderNeed> needs) {
    providers.computeIfAbsent(address, unused -> new ArrayList<>()).addAll(needs);
  }

  Set<ProviderAddress> locked() {
    return LockFile.read(lockFile, environment.display(lockFile)).providers().keySet();
  }

  private void needLocked(SourcePosition at) {
    locked().forEach(address -> need(address, List.of(new ProviderNeed(at, Constraints.ANY))));
  }

  void fallBackOnLockFile(SourcePosition at, String doubt) {
    needLocked(at);
    unknownCodeWarnings.add(
        at
            + ": "
            + doubt
            + (Files.exists(lockFile)
                ? ". The providers of its lock file are bundled."
                : ". It has no lock file to go by."));
  }

  /** It cannot be read, so the lock file has to say which providers it needs. */
  void leaveExternal(ModuleCall call) {
    externalCalls.add(call);
    needLocked(call.at());
    if (!Files.exists(lockFile)) {
      unknownCodeWarnings.add(
          call.at()
              + ": "
              + call.shownSource()
              + " is external, and there is no lock file to take its providers from. Run \""
              + core.tool()
              + " init\" where the module can be reached and keep "
              + LockFile.NAME
              + ", or list its providers in a config.");
    }
  }

  List<ResolvedModuleCall> packagesAbove(String key) {
    return modules.stream()
        .filter(module -> module.hash() != null)
        .filter(
            module ->
                key.startsWith(module.key() + ".")
                    || module.key().startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX))
        .toList();
  }

  RootModule finish(String name, Path directory, @Nullable Hostname genericHost) {
    modules.sort(Comparator.comparing(ResolvedModuleCall::key));
    SortedSet<ProviderAddress> external =
        providers.keySet().stream()
            .filter(options.external()::covers)
            .collect(Collectors.toCollection(TreeSet::new));
    providers.keySet().removeAll(external);
    return new RootModule(
        name,
        directory,
        lockFile,
        modules,
        providers,
        List.copyOf(coreDemands),
        unknownCodeWarnings,
        new ExternalDependencies(options.external(), external, externalCalls),
        genericHost);
  }
}
