package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ChildModuleCache;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.terraform.model.Core;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Picks each root module's core, and reads the root module as that core would. Thread-safe. */
public final class RootModuleReader {
  private final ScanOptions options;
  private final CoreVersionPinFinder pins;
  private final ChildModuleCache children = new ChildModuleCache();

  public RootModuleReader(ScanOptions options) {
    this.options = options;
    this.pins = new CoreVersionPinFinder(options.tool(), options.environment());
  }

  /**
   * Fails if the root module, or a module that it calls, has a fault.
   *
   * @param name what messages call it
   * @param cores the bundled ones, the newest first
   * @param named the core that the user chose, if any
   * @param locators gives a new locator for each reading
   */
  public <L extends ModuleLocator> ScannedRootModule<L> read(
      String name,
      DiscoveredRootModule root,
      List<Core> cores,
      @Nullable Core named,
      Supplier<L> locators) {
    CoreVersionPinFinder.Found found = pins.of(root);
    Core first = CoreChoice.of(options.tool(), cores, named, found.pins(), List.of()).core();
    L locator = locators.get();
    RootModule module = ModuleTreeReader.read(name, root, first, locator, children, options);

    CoreChoice choice =
        CoreChoice.of(options.tool(), cores, named, found.pins(), module.coreDemands());
    if (!choice.core().equals(first)) {
      // An older core may read other files, and spell sources in another way.
      locator = locators.get();
      module = ModuleTreeReader.read(name, root, choice.core(), locator, children, options);
    }
    return new ScannedRootModule<>(root, module, found, choice, locator);
  }
}
