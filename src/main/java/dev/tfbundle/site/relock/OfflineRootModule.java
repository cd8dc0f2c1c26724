package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.Servability;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A root module as it was read with a bundle's modules. */
public final class OfflineRootModule {
  /** A call that {@code init} would download, and the bundle's package for it. */
  public record Download(ModuleCall call, ModulePackage module, boolean byTerragrunt) {
    public Optional<Servability.Unservable> whyNotServed() {
      return Servability.ofCall(call, module, byTerragrunt);
    }
  }

  private final OfflineBundle bundle;
  private final ScannedRootModule<OfflineModuleLocator> scanned;

  OfflineRootModule(OfflineBundle bundle, ScannedRootModule<OfflineModuleLocator> scanned) {
    this.bundle = bundle;
    this.scanned = scanned;
  }

  public DiscoveredRootModule root() {
    return scanned.root();
  }

  public RootModule module() {
    return scanned.module();
  }

  public Core core() {
    return scanned.core();
  }

  /**
   * False for a Terragrunt unit, which runs in a copy that has no hidden folder of the original.
   */
  public boolean runsInPlace() {
    return !(root() instanceof DiscoveredRootModule.OfUnit);
  }

  public List<Download> downloads() {
    OfflineModuleLocator modules = scanned.locator();
    return modules.fromBundle().stream()
        .map(
            each ->
                new Download(
                    modules.callOf(each),
                    each.module(),
                    each.key().startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX)))
        .toList();
  }

  /** The calls whose packages the bundle lacks. */
  public List<ModuleCall> missingCalls() {
    return scanned.locator().lacks().stream()
        .map(OfflineModuleLocator.MissingModule::call)
        .toList();
  }

  /** The providers that it needs, and of which the bundle has no version. */
  public List<ProviderAddress> missingProviders() {
    return module().providers().keySet().stream()
        .filter(address -> bundle.inventory.versions.versionsOf(address).isEmpty())
        .toList();
  }

  /**
   * Places every one of the downloads: when {@code init} fetches a module, it forgets all below it.
   */
  public void placeModules(TfDataDirectory data) {
    try {
      ModuleInstaller.install(bundle.packages, module(), data, scanned.locator().fromBundle());
    } catch (IOException e) {
      throw Failure.cannot("place the modules that cannot be served", e);
    }
  }
}
