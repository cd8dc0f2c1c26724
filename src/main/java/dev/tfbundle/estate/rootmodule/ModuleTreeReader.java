package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.BackendBlock;
import dev.tfbundle.estate.code.ChildModuleCache;
import dev.tfbundle.estate.code.ModuleBlock;
import dev.tfbundle.estate.code.ModuleEvaluationScope;
import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.estate.code.ModuleReader;
import dev.tfbundle.estate.code.ModuleRequirements;
import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.code.RootModuleVariables;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Follows a root module's calls to the end, and reads each module. */
public final class ModuleTreeReader {
  // A few modules that each call the next twice would otherwise take for ever.
  private static final int MOST_CALLS = 100_000;

  private record Call(String key, ModuleBlock block, ModuleCall call) {}

  private record Visit(
      ModuleDirectory place, ModuleRequirements config, ModuleEvaluationScope scope) {}

  private final Core core;
  private final ModuleLocator locator;
  private final ChildModuleCache children;
  private final ScanOptions options;
  private final Environment environment;
  private final Map<Path, ModuleRequirements> configs = new HashMap<>();
  private final Map<Path, ModuleRequirements> stacks = new HashMap<>();
  private final RootModuleNeeds needs;
  private final Problems problems = new Problems();
  private BackendBlock backend = BackendBlock.NONE;
  private @Nullable Hostname genericHost;
  private Path top;
  private @Nullable TerragruntUnit unit;
  private @Nullable TerragruntUnitCode unitCode;

  private ModuleTreeReader(
      DiscoveredRootModule root,
      Core core,
      ModuleLocator locator,
      ChildModuleCache children,
      ScanOptions options) {
    this.options = options;
    this.children = children;
    this.core = core;
    this.locator = locator;
    this.environment = options.environment();
    this.top = Disk.real(root.directory());
    this.needs = new RootModuleNeeds(root.directory(), core, options);
  }

  /** For one of many root modules, which share what they call. */
  public static RootModule read(
      String name,
      DiscoveredRootModule root,
      Core core,
      ModuleLocator locator,
      ChildModuleCache children,
      ScanOptions options) {
    if (root instanceof DiscoveredRootModule.Unreadable unreadable) {
      throw unreadable.reason();
    }
    ModuleTreeReader tree = new ModuleTreeReader(root, core, locator, children, options);
    Visit start =
        root instanceof DiscoveredRootModule.OfUnit found
            ? tree.start(found.unit())
            : tree.start(root);
    tree.backend = start.config.backend();
    tree.descend(start);
    return tree.finish(name, root.directory());
  }

  /** As for a root module in {@code directory} that holds this call and nothing else. */
  public static RootModule readCall(
      ModuleCall call, Path directory, Core core, ModuleLocator locator, ScanOptions options) {
    Environment environment = options.environment();
    ModuleTreeReader tree =
        new ModuleTreeReader(
            new DiscoveredRootModule.Plain(directory, false),
            core,
            locator,
            new ChildModuleCache(),
            options);
    ModuleRequirements empty =
        new ModuleRequirements(
            new TreeMap<>(), List.of(), List.of(), Map.of(), Map.of(), BackendBlock.NONE, false);
    ModuleEvaluationScope scope =
        new ModuleEvaluationScope(
            empty, ".", new RootModuleVariables(empty, new TreeMap<>(), environment));
    Visit caller =
        new Visit(new ModuleDirectory("", tree.top, ".", ".", Optional.empty(), 0), empty, scope);
    tree.enter(
            caller,
            tree.admit(caller.place, new ModuleBlock(call.name(), call.at(), Map.of()), call))
        .ifPresent(tree::descend);
    return tree.finish((call.source() + " " + call.versions()).strip(), directory);
  }

  private RootModule finish(String name, Path directory) {
    problems.throwIfAny();
    return needs.finish(name, directory, genericHost);
  }

  private Visit start(DiscoveredRootModule root) {
    boolean isStack = root instanceof DiscoveredRootModule.Stack;
    String shownAs = environment.display(root.directory());
    SortedMap<String, Supplier<SourceFile>> files =
        ModuleFileSelector.in(top, shownAs, options.testDirectories());
    if (!isStack && !new ModuleFileSelector(core).isModule(files.keySet())) {
      needs.warnOfUnknownCode(
          core + " reads none of its files, so nothing is known of what it needs.");
    }
    ModuleRequirements config =
        (isStack ? ModuleReader.ofStack(core, top, shownAs) : ModuleReader.ofRoot(core, files))
            .read();
    if (isStack) {
      needs.needAllLocked();
    }
    ModuleEvaluationScope scope =
        new ModuleEvaluationScope(config, ".", new RootModuleVariables(config, files, environment));
    return new Visit(
        new ModuleDirectory("", top, ".", shownAs, Optional.empty(), 0), config, scope);
  }

  private Visit start(TerragruntUnit found) {
    unit = found;
    TerragruntUnitCode code = new TerragruntUnitCode(found, core, locator, options);
    unitCode = code;
    top = Disk.real(code.directory());
    needs.useLockFile(code.lockFile());
    code.packages.forEach(needs::addCall);
    code.externalSource().ifPresent(needs::leaveExternal);
    code.unknownCodeWarnings.forEach(needs::fallBackOnLockFile);
    ModuleRequirements config =
        ModuleReader.ofRoot(core, code.files)
            .withUndeclaredFrom(
                code.unknownCodeWarnings.isEmpty() && code.externalSource().isEmpty()
                    ? Set.of()
                    : needs.locked())
            .read();
    boolean downloaded = found.isDownloaded() || code.pathInPackage().isPresent();
    ModuleEvaluationScope scope =
        new ModuleEvaluationScope(
            config,
            ".",
            new RootModuleVariables(config, code.files, environment, found),
            downloaded);
    return new Visit(
        new ModuleDirectory("", top, ".", code.shownAs(environment), code.pathInPackage(), 0),
        config,
        scope);
  }

  private void descend(Visit visit) {
    descend(visit, callsOf(visit));
  }

  /**
   * Siblings are fetched together, and the calls of each as soon as it is read. The order of
   * reading is fixed.
   */
  private void descend(Visit visit, List<Call> calls) {
    needs.add(visit.config);
    List<Map.Entry<Visit, List<Call>>> called = new ArrayList<>();
    for (Call call : calls) {
      requireWithinLimits(visit, call.block);
      problems
          .resultOf(() -> enter(visit, call))
          .orElse(Optional.empty())
          .ifPresent(child -> called.add(Map.entry(child, callsOf(child))));
    }
    called.forEach(child -> descend(child.getKey(), child.getValue()));
  }

  private void requireWithinLimits(Visit visit, ModuleBlock block) {
    if (visit.place.depth() >= Limits.MODULE_DEPTH || needs.callCount() >= MOST_CALLS) {
      SourcePosition at =
          Optional.ofNullable(block.arguments().get("source")).map(BodyItem::at).orElse(block.at());
      throw at.error(
          "Module calls go more than the limit of "
              + Limits.MODULE_DEPTH
              + " deep, or number over 100,000. Does a module call itself?");
    }
  }

  /** Those that may be followed. Each that needs a download is announced to the locator. */
  private List<Call> callsOf(Visit caller) {
    return problems.map(
        caller.config.calls(),
        block -> admit(caller.place, block, block.resolve(core, caller.scope)));
  }

  private Call admit(ModuleDirectory parent, ModuleBlock block, ModuleCall written) {
    ModuleCall call =
        written.isExternal(options.external())
            ? written
            : written.at().locate(() -> onBackendHost(written));
    String key = parent.key().isEmpty() ? call.name() : parent.key() + "." + call.name();
    if (!call.isExternal(options.external()) && !(call.source() instanceof ModuleSource.Local)) {
      if (parent.isDownloaded(unit)) {
        call.at()
            .locate(
                () -> {
                  call.requireSafeToDownload().requireNoLocalRepository(needs.packagesAbove(key));
                  return call;
                });
      }
      locator.prefetch(key, call);
    }
    return new Call(key, block, call);
  }

  /** Nothing for a module that is external, or whose needs are already recorded. */
  private Optional<Visit> enter(Visit caller, Call admitted) {
    ModuleCall call = admitted.call;
    ModuleBlock block = admitted.block;
    if (call.isExternal(options.external())) {
      needs.leaveExternal(call);
      return Optional.empty();
    }
    ModuleDirectory parent = caller.place;
    String key = admitted.key;
    ModuleLocator.Found found = call.at().locate(() -> find(parent, key, call));
    if (!(found instanceof ModuleLocator.OnDisk onDisk)) {
      for (ResolvedModuleCall record : ((ModuleLocator.Recorded) found).records()) {
        needs.addCall(record.key().equals(key) ? call.withCallsSource(record) : record);
        record
            .providers()
            .forEach(
                (address, constraints) ->
                    needs.need(address, List.of(new ProviderNeed(call.at(), constraints))));
      }
      return Optional.empty();
    }
    ResolvedModuleCall record = onDisk.record();
    ModuleDirectory place = parent.child(call, onDisk);
    ModuleRequirements config =
        block.isEmbeddedStack()
            ? stacks.computeIfAbsent(
                place.directory(),
                unused -> ModuleReader.ofStack(core, place.directory(), place.shownAs()).read())
            : configs.computeIfAbsent(place.directory(), unused -> readChild(place));
    SortedMap<ProviderAddress, Constraints> own = new TreeMap<>();
    config.providers().forEach((address, each) -> own.put(address, ProviderNeed.pool(each)));
    needs.addCall(record.withKey(key).withProviders(own));
    return Optional.of(
        new Visit(
            place,
            config,
            new ModuleEvaluationScope(
                config,
                place.recorded(),
                caller.scope.argumentsOf(block),
                place.isDownloaded(unit))));
  }

  private ModuleCall onBackendHost(ModuleCall call) {
    if (call.source() instanceof ModuleSource.Registered module && module.isOnGenericHost()) {
      genericHost = backend.host(environment);
      return call.withSource(module.withHost(genericHost));
    }
    return call;
  }

  private ModuleRequirements readChild(ModuleDirectory place) {
    return Optional.ofNullable(unitCode)
        .flatMap(code -> code.filesOfChild(place.recorded(), place.directory(), place.shownAs()))
        .map(files -> ModuleReader.ofChild(core, files).read())
        .orElseGet(() -> children.of(core, place.directory(), place.shownAs()));
  }

  private ModuleLocator.Found find(ModuleDirectory parent, String key, ModuleCall call) {
    if (call.source() instanceof ModuleSource.Local local) {
      return new LocalModulePath(top, unit).follow(parent, key, call, local);
    }
    return locator.locate(key, call);
  }
}
