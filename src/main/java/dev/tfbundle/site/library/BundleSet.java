package dev.tfbundle.site.library;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRefTable;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.MissingInstalledFiles;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * All that some bundles hold. Where two give a ref different meanings, the later wins. Thread-safe.
 */
public final class BundleSet implements Closeable {
  private static final int NAMES_SHOWN = 3;

  private final List<OpenBundle> bundles = new ArrayList<>();
  private final SortedMap<PackageId, BundledPackage> packages = new TreeMap<>();
  private final SortedMap<ModuleId, ModulePackage> modules = new TreeMap<>();
  private final Map<ModuleId, OpenBundle> moduleHolders = new TreeMap<>();
  private final Map<GitCommit, RouteResource.Source> packs = new HashMap<>();
  private final Deque<TemporaryDirectory> temporaryDirs = new ArrayDeque<>();

  private BundleSet() {}

  /** Checks each bundle's structure. A package or a module is checked when it is used. */
  public static BundleSet open(
      List<Path> locations, Verifier.Demands demands, SignatureVerifier signatureVerifier)
      throws IOException {
    BundleSet library = new BundleSet();
    try {
      for (Path location : locations) {
        library.add(location, demands, signatureVerifier);
      }
      library.indexModules();
      return library;
    } catch (IOException | Failure e) {
      library.close();
      throw e;
    }
  }

  private void add(Path location, Verifier.Demands demands, SignatureVerifier signatureVerifier)
      throws IOException {
    BundleFiles files = BundleFiles.open(location);
    OpenBundle bundle;
    try {
      bundle =
          new OpenBundle(
              files, Verifier.begin(files, demands, signatureVerifier), this::temporaryPath);
    } catch (IOException e) {
      files.close();
      throw Failure.cannot("read " + location, e);
    } catch (Failure failure) {
      files.close();
      throw failure.about(location);
    }
    bundles.add(bundle);
    for (ManifestPackage record : bundle.manifest.packages()) {
      BundledPackage held = new BundledPackage(bundle, record);
      BundledPackage other = packages.get(held.id());
      if (other != null && !other.facts().h1().equals(held.facts().h1())) {
        throw new Failure(
            held.id()
                + " has other content in "
                + location
                + " than in an earlier bundle. Find out which one is right.");
      }
      if (other == null || (!other.showsPublishersSignature() && held.isOriginal())) {
        packages.put(held.id(), held);
      }
    }
  }

  private void indexModules() {
    for (OpenBundle bundle : bundles) {
      for (ModulePackage module : bundle.manifest.modules().held()) {
        ModulePackage other = modules.get(module.id());
        if (other == null || other.files().size() < module.files().size()) {
          modules.put(module.id(), module);
          moduleHolders.put(module.id(), bundle);
        }
        for (GitCommit commit : module.git()) {
          packs.putIfAbsent(commit, () -> bundle.fileOf(module, commit.pack()));
        }
      }
    }
    // A delta's list has the packages that it leaves out, so their refs fall back to no older one.
    ModuleRefTable refs = new ModuleRefTable();
    bundles.forEach(bundle -> refs.add(bundle.catalog.packages()));
    modules.replaceAll((key, module) -> module.withRefs(refs.refsOf(module)));
  }

  /** In the order that the bundles were given, each less what was deleted from it by hand. */
  public Map<Path, Manifest> manifests() {
    Map<Path, Manifest> manifests = new LinkedHashMap<>();
    bundles.forEach(bundle -> manifests.put(bundle.location, bundle.manifest));
    return manifests;
  }

  /** The first bundle's manifest, with what was deleted by hand too. */
  public Manifest wholeManifest() {
    return bundles.get(0).verifier.manifest();
  }

  public Optional<BundledPackage> find(PackageId id) {
    return Optional.ofNullable(packages.get(id));
  }

  public Collection<BundledPackage> packages() {
    return Collections.unmodifiableCollection(packages.values());
  }

  public Collection<ModulePackage> modules() {
    return Collections.unmodifiableCollection(modules.values());
  }

  /** Checked as {@code verify} checks it. One that a delta leaves out may still have a copy. */
  public VerifiedContent zipOf(ModulePackage module) throws IOException {
    OpenBundle holder = moduleHolders.get(module.id());
    return holder == null
        ? bundles.get(0).zipOf(module)
        : holder.zipOf(requireNonNull(modules.get(module.id())));
  }

  public VerifiedContent packOf(GitCommit commit) throws IOException {
    return requireNonNull(packs.get(commit)).open();
  }

  /** One sentence for each directory that has lost packages or modules. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    for (OpenBundle bundle : bundles) {
      List<String> lost = MissingInstalledFiles.lost(bundle.verifier.manifest(), bundle.manifest);
      if (!lost.isEmpty()) {
        warnings.add(
            "Files of "
                + MessageText.abridge(lost, NAMES_SHOWN)
                + " are missing from "
                + bundle.location
                + ", so an older version may be used instead. Install the bundle again, or take"
                + " versions out with \"bundle remove\".");
      }
    }
    return warnings;
  }

  /** A new, empty directory that goes when this is closed. */
  public Path temporaryDirectory() throws IOException {
    return Files.createDirectory(temporaryPath());
  }

  /** A free name in a directory that goes when this is closed. */
  public synchronized Path temporaryPath() {
    try {
      // An earlier one stays until the end, since a running request may have files in it.
      if (temporaryDirs.isEmpty() || !temporaryDirs.getLast().isIntact()) {
        temporaryDirs.add(TemporaryDirectory.inSystemDirectory());
      }
      return temporaryDirs.getLast().newPath();
    } catch (IOException e) {
      throw Failure.cannot("make a temporary directory", e)
          .reworded(problem -> problem + ". Set TMPDIR to a writable directory.");
    }
  }

  /** Fails if some of what it holds needs temporary files, and none can be written. */
  public void checkHealth() {
    boolean needsFiles =
        packages.values().stream().anyMatch(held -> !held.isOriginal())
            || modules.values().stream()
                .anyMatch(module -> module.zip() == null || !module.git().isEmpty());
    try {
      if (needsFiles) {
        Files.delete(FileOutput.write(temporaryPath(), "ok"));
      }
    } catch (IOException e) {
      throw Failure.cannot("write a temporary file", e);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    for (OpenBundle bundle : bundles) {
      bundle.close();
    }
    for (TemporaryDirectory temporaryDir : temporaryDirs) {
      temporaryDir.close();
    }
  }
}
