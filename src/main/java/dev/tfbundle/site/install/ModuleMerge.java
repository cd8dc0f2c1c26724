package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleShelf;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Adds module packages to those installed. None goes; a ref means the last that claimed it. */
final class ModuleMerge {
  private final SortedMap<ModulePackage, ModulePackage> held = new TreeMap<>(ModulePackage.ORDER);
  private final Map<String, Set<ModulePackage>> byAddress = new HashMap<>();
  private final List<ModulePackage> awaited;
  private final List<String> remarks = new ArrayList<>();

  ModuleMerge(Manifest installed) {
    awaited = installed.modules().required();
    for (ModulePackage module : storedIn(installed)) {
      put(module, ", since format 1 does not record which was installed last");
    }
  }

  private static List<ModulePackage> storedIn(Manifest manifest) {
    return manifest.format() == 1
        ? new ModuleCatalog(manifest).packages()
        : manifest.modules().stored();
  }

  void add(Manifest bundle, Problems problems) {
    for (ModulePackage needed : bundle.modules().required()) {
      ModulePackage present = held.get(needed);
      if (present == null) {
        problems.add(
            "This delta needs the module "
                + needed
                + ", which is not installed. Install the bundle that holds it first.");
        continue;
      }
      if (present.git().isEmpty() && !needed.git().isEmpty()) {
        remarks.add(
            "The module "
                + needed
                + " is installed without its git objects, and this delta leaves them out. Install"
                + " the bundle that holds them.");
      }
      put(present.withRefs(needed.refs()), "");
    }
    storedIn(bundle).forEach(module -> put(module, ""));
  }

  private void put(ModulePackage incoming, String reason) {
    ModulePackage present = held.getOrDefault(incoming, incoming);
    SortedMap<String, GitRef> refs = new TreeMap<>(present.refs());
    // Format 1 knows only the spelling, which must not displace a full name.
    incoming.refs().forEach((spelled, ref) -> refs.merge(spelled, ref, ModuleMerge::better));
    Set<ModulePackage> siblings =
        byAddress.computeIfAbsent(incoming.address(), unused -> new TreeSet<>(ModulePackage.ORDER));
    for (ModulePackage sibling : siblings) {
      if (Objects.equals(sibling.version(), incoming.version())
          && ModulePackage.ORDER.compare(sibling, incoming) != 0) {
        refs.putAll(takeRefs(requireNonNull(held.get(sibling)), incoming, reason));
      }
    }
    boolean presentIsRicher =
        incoming.zip() == null || (incoming.git().isEmpty() && !present.git().isEmpty());
    held.put(incoming, (presentIsRicher ? present : incoming).withRefs(refs));
    siblings.add(incoming);
  }

  private static GitRef better(GitRef earlier, GitRef later) {
    return later.fullName().isEmpty() ? earlier : later;
  }

  private Map<String, GitRef> takeRefs(ModulePackage from, ModulePackage to, String reason) {
    Map<String, GitRef> moved = new TreeMap<>();
    for (Map.Entry<String, GitRef> ref : from.refs().entrySet()) {
      GitRef now = to.refs().getOrDefault(ref.getKey(), withName(to, ref.getValue().fullName()));
      if (now != null) {
        moved.put(ref.getKey(), now);
        String name = ref.getKey().isEmpty() ? "" : " at ref " + Words.quote(ref.getKey());
        remarks.add(
            (to.address() + " " + requireNonNullElse(to.version(), "")).strip()
                + name
                + " now means "
                + content(to)
                + " and no longer "
                + content(from)
                + reason
                + ". Both stay installed.");
      }
    }
    SortedMap<String, GitRef> left = new TreeMap<>(from.refs());
    left.keySet().removeAll(moved.keySet());
    held.put(from, from.withRefs(left));
    return moved;
  }

  private static @Nullable GitRef withName(ModulePackage module, String fullName) {
    return module.refs().values().stream()
        .filter(ref -> !fullName.isEmpty() && ref.fullName().equals(fullName))
        .findFirst()
        .orElse(null);
  }

  private static String content(ModulePackage module) {
    return requireNonNullElse(module.commit(), module.hash());
  }

  /** Those of format 1 have no zip yet. */
  ModuleShelf shelf() {
    return new ModuleShelf(
        List.copyOf(held.values()),
        awaited.stream().filter(module -> !held.containsKey(module)).toList());
  }

  List<String> remarks() {
    return remarks;
  }
}
