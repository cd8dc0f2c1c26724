package dev.tfbundle.site.relock;

import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.Set;

/** The lock file that a root module should have. {@code lock} has only the bundled providers. */
record LockFilePlan(
    ScannedRootModule<OfflineModuleLocator> scanned,
    LockedProviders existing,
    LockFile lock,
    boolean changed) {
  List<OfflineModuleLocator.BundledCall> modules() {
    return scanned.locator().fromBundle();
  }

  LockResult result(int modules, boolean neededToActivate) {
    Set<ProviderAddress> locked = whole().providers().keySet();
    boolean neededForReadOnly = !locked.equals(existing.lock().providers().keySet());
    return new LockResult(
        scanned.root().directory(),
        whole(),
        changed,
        modules,
        scanned.choice().fits() ? scanned.core() : null,
        scanned.module().unknownCodeWarnings().isEmpty(),
        neededToActivate,
        neededForReadOnly,
        scanned.module().external().names());
  }

  LockFile whole() {
    return existing.withExternal(lock);
  }
}
