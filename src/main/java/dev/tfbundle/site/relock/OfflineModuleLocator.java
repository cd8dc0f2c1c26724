package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Locates one root module's calls among those installed in it, or else among a bundle's. A call
 * that neither meets is noted and skipped, so that the rest of the code is still read.
 */
final class OfflineModuleLocator implements ModuleLocator {
  /** When a module that is installed in the root module is used. */
  enum Installed {
    ALWAYS,
    IF_NEWEST,
    IF_NOT_BUNDLED,
    NEVER
  }

  /** A bundled package, and the key of the call that takes it. */
  record BundledCall(ModulePackage module, String key) {}

  /**
   * A call whose package the bundle lacks. {@code version} is the very one, where that is known.
   */
  record MissingModule(ModuleCall call, @Nullable String version) {}

  private final @Nullable Path root;
  private final Environment environment;
  private final TfDataDirectory data;
  private final BundleInventory inventory;
  private final BundledModuleZips packages;
  private final Installed policy;
  private final Map<String, ResolvedModuleCall> installed;
  private final List<String> warnings = new ArrayList<>();
  private final List<BundledCall> fromBundle = new ArrayList<>();
  private final Map<String, ModuleCall> calls = new HashMap<>();
  private final List<MissingModule> lacks = new ArrayList<>();
  private final List<Failure> unread = new ArrayList<>();
  private boolean lacksOwnCode;

  /** With no {@code root}, nothing counts as installed. */
  OfflineModuleLocator(
      @Nullable Path root, Environment environment, OfflineBundle bundle, Installed policy) {
    this.root = root;
    this.environment = environment;
    this.data = TfDataDirectory.of(environment);
    this.inventory = bundle.inventory;
    this.packages = bundle.packages;
    this.policy = policy;
    this.installed = root == null || policy == Installed.NEVER ? Map.of() : data.installedIn(root);
  }

  /** The packages that {@code init} would find only after they are copied from the bundle. */
  List<BundledCall> fromBundle() {
    return fromBundle;
  }

  /** A sentence for each installed module that was kept though the bundle does not hold it. */
  List<String> warnings() {
    return warnings;
  }

  /** The call that takes a package whose files were read. */
  ModuleCall callOf(BundledCall module) {
    return Objects.requireNonNull(calls.get(module.key()));
  }

  List<MissingModule> lacks() {
    return lacks;
  }

  /** A failure for each call that was skipped. */
  List<Failure> unread() {
    return unread;
  }

  /** Whether a Terragrunt source was skipped, and with it the root module's own code. */
  boolean lacksOwnCode() {
    return lacksOwnCode;
  }

  @Override
  public Found locate(String key, ModuleCall call) {
    if (call.source() instanceof ModuleSource.Committed own) {
      return packages.opened().checkout(key, own.commit(), environment);
    }
    List<ModulePackage> candidates = inventory.catalog.meeting(call);
    ModulePackage best = candidates.isEmpty() ? null : candidates.get(candidates.size() - 1);
    boolean available = best != null && inventory.has(best);
    // Terragrunt fetches its own sources, wherever a copy may lie.
    boolean forTerragrunt = key.startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX);
    ResolvedModuleCall present = forTerragrunt ? null : installed.get(key);
    if (present != null
        && call.isMetBy(present)
        && Files.isDirectory(directoryOf(present))
        && keeps(present, available ? candidates : List.of())) {
      if (!available) {
        lacks.add(new MissingModule(call, best == null ? present.version() : best.version()));
      }
      return new OnDisk(directoryOf(present), present);
    }
    if (best != null && available) {
      return useBundled(key, call, best, partOf(best, call));
    }
    if (best == null && call.isWithheld()) {
      // A lack is printed, and written to the file of -write-missing.
      throw call.notListedIn("the bundle");
    }
    lacks.add(new MissingModule(call, best == null ? null : best.version()));
    unread.add(
        call.at()
            .error(
                best != null
                    ? BundleInventory.deleted("The module " + best)
                    : "The module "
                        + (call.recordedSource() + " " + call.versions()).strip()
                        + " is neither installed here nor in the bundle."));
    if (!forTerragrunt) {
      return new Recorded(List.of());
    }
    lacksOwnCode = true;
    return new OnDisk(
        packages.blankSource(),
        ResolvedModuleCall.local(
            key, call.recordedSource(), ResolvedModuleCall.packageDirectory(key)));
  }

  private Path directoryOf(ResolvedModuleCall present) {
    return requireNonNull(root).resolve(data.asInstalled(present).directory());
  }

  /** The directory in a package that a call means. */
  static String partOf(ModulePackage module, ModuleCall call) {
    return Stream.of(module.subdirectory(), call.source().packageSubdirectory())
        .filter(part -> !part.isEmpty())
        .collect(joining("/"));
  }

  /** Takes a directory of this very package for the call. */
  Found useBundled(String key, ModuleCall call, ModulePackage module, String part) {
    if (!packages.areAvailable()) {
      List<ResolvedModuleCall> records = ManifestModuleLookup.of(inventory, module, call, key);
      records.forEach(this::useRecorded);
      return new Recorded(records);
    }
    ResolvedModuleCall whole = ResolvedModuleCall.downloaded(key, call.recordedSource(), module);
    OnDisk found = packages.opened().module(packages.zipOf(module), part, whole);
    fromBundle.add(new BundledCall(module, key));
    calls.put(key, call);
    return found;
  }

  /** Takes the package of a call that the manifest recorded. */
  void useRecorded(ResolvedModuleCall record) {
    ManifestModuleLookup.packageOf(inventory, record)
        .ifPresent(held -> fromBundle.add(new BundledCall(held, record.key())));
  }

  /** Whether an installed module stays; one that stays but is none of these gets a warning. */
  private boolean keeps(ResolvedModuleCall present, List<ModulePackage> candidates) {
    if (!candidates.isEmpty()) {
      if (policy == Installed.IF_NOT_BUNDLED) {
        return false;
      }
      String hash = installedHash(present.key()).orElse("");
      if (candidates.stream()
          .skip(policy == Installed.IF_NEWEST ? candidates.size() - 1 : 0)
          .anyMatch(
              module ->
                  module.hash().equals(hash)
                      && Objects.equals(module.version(), present.version()))) {
        return true;
      }
      if (policy == Installed.IF_NEWEST) {
        return false;
      }
    }
    warnings.add(
        "the installed module "
            + MessageText.quote(present.key())
            + " is not one that the bundle holds, and is kept."
            + (candidates.isEmpty() ? "" : " Pass -upgrade to replace it with the bundle's."));
    return true;
  }

  /** The hash that a manifest would give the installed package; none if it cannot be read. */
  private Optional<String> installedHash(String key) {
    return DirHash.ofDirectory(
        data.modulesIn(requireNonNull(root)).resolve(key), ResolvedModuleCall::isGitData);
  }
}
