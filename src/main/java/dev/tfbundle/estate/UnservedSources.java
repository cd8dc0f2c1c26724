package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.ModuleIndex;
import dev.tfbundle.support.Secrets;
import dev.tfbundle.support.Words;
import java.util.Locale;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Notes the calls in users' code that no server can answer in their origin's place. Thread-safe.
 */
public final class UnservedSources {
  private static final int PLACES_SHOWN = 5;
  private static final String PLACED =
      "\"bundle run\" or \"bundle lock\" puts these in each root module.";

  /** What is in the way, and the way round it. */
  private enum Kind {
    ARCHIVE("Archive URLs", PLACED),
    OCI("OCI sources", PLACED),
    LFS("Git LFS content", PLACED),
    HISTORY("Git refs that need history", PLACED),
    SUBMODULE("Git submodules with a password in their URL", PLACED),
    TERRAGRUNT_REGISTRY(
        "Terragrunt's tfr:// sources, which it fetches itself",
        "Name the module's git repository instead, or call it from a module block."),
    TERRAGRUNT_OTHER(
        "Terragrunt sources that are archives, or need LFS or git history, or a submodule's"
            + " password",
        "Name a git tag or commit with no LFS content instead, or call the module from a module"
            + " block.");

    private final String what;
    private final String wayRound;

    Kind(String what, String wayRound) {
      this.what = what;
      this.wayRound = wayRound;
    }
  }

  private record Seen(ModuleCall call, boolean byTerragrunt) {}

  private final Queue<Seen> seen = new ConcurrentLinkedQueue<>();

  /** The same locator, with each call that it meets noted here. */
  public ModuleLocator watching(ModuleLocator locator) {
    return new ModuleLocator() {
      @Override
      public Found locate(String key, ModuleCall call) {
        note(key, call);
        return locator.locate(key, call);
      }

      @Override
      public OnDisk open(String key, ModuleCall call) {
        note(key, call);
        return locator.open(key, call);
      }
    };
  }

  private void note(String key, ModuleCall call) {
    seen.add(new Seen(call, key.startsWith(ModuleIndex.TERRAGRUNT_PREFIX)));
  }

  /** One warning for all such calls to the bundle's modules. */
  public Optional<String> warning(Manifest manifest) {
    ModuleCatalog catalog = new ModuleCatalog(manifest);
    SortedMap<Kind, SortedSet<String>> places = new TreeMap<>();
    for (Seen each : seen) {
      if (each.byTerragrunt || each.call.source() instanceof ModuleSource.Remote) {
        for (ModulePackage module : catalog.meeting(each.call)) {
          Optional<Kind> kind = kindOf(each, module);
          if (kind.isPresent()) {
            places
                .computeIfAbsent(kind.get(), unused -> new TreeSet<>())
                .add(each.call.at().toString());
          }
        }
      }
    }
    if (places.isEmpty()) {
      return Optional.empty();
    }
    StringBuilder text =
        new StringBuilder("Some sources will need more than \"bundle serve\" on the far side.");
    places.forEach(
        (kind, at) ->
            text.append(
                "\n" + kind.what + ": " + Words.abridge(at, PLACES_SHOWN) + ". " + kind.wayRound));
    return Optional.of(text.toString());
  }

  private static Optional<Kind> kindOf(Seen seen, ModulePackage module) {
    if (!(seen.call.source() instanceof ModuleSource.Remote remote)) {
      return Optional.of(Kind.TERRAGRUNT_REGISTRY);
    }
    return kindOf(remote, module).map(kind -> seen.byTerragrunt ? Kind.TERRAGRUNT_OTHER : kind);
  }

  private static Optional<Kind> kindOf(ModuleSource.Remote source, ModulePackage module) {
    if (source.isOci()) {
      return Optional.of(Kind.OCI);
    }
    if (!source.isGit()) {
      return source.isLocalFile() ? Optional.empty() : Optional.of(Kind.ARCHIVE);
    }
    if (module.usesLfs()) {
      return Optional.of(Kind.LFS);
    }
    if (module.git().stream().anyMatch(commit -> Secrets.isMasked(commit.url()))) {
      return Optional.of(Kind.SUBMODULE);
    }
    String ref = ModuleCatalog.refOf(source);
    boolean named =
        ref.matches("|HEAD|@|((refs/)?remotes/)?origin(/HEAD)?")
            || !module.refs().getOrDefault(ref, GitRef.UNNAMED).fullName().isEmpty()
            || module.revision().startsWith(ref.replaceFirst(".*-g", "").toLowerCase(Locale.ROOT));
    return named ? Optional.empty() : Optional.of(Kind.HISTORY);
  }
}
