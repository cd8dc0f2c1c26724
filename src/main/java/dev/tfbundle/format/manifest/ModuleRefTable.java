package dev.tfbundle.format.manifest;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.MessageText;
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

/**
 * The one rule for what a module's ref means when bundles disagree: the last bundle that names it
 * wins, under every spelling of that branch or tag. Installing and serving both ask here.
 */
public final class ModuleRefTable {
  private final Map<ModuleId, SortedMap<String, GitRef>> refs = new TreeMap<>();
  private final Map<String, Set<ModulePackage>> byAddress = new HashMap<>();

  /** Adds the next bundle's packages, and words each ref that this gives another meaning. */
  public List<String> add(List<ModulePackage> bundle) {
    Map<ModuleId, Set<String>> stated = new TreeMap<>();
    bundle.forEach(module -> stated.put(module.id(), module.refs().keySet()));
    List<String> changes = new ArrayList<>();
    for (ModulePackage module : bundle) {
      SortedMap<String, GitRef> own = refs.computeIfAbsent(module.id(), unused -> new TreeMap<>());
      // Format 1 knows only the spelling, which must not displace a full name.
      module
          .refs()
          .forEach(
              (spelled, ref) ->
                  own.merge(
                      spelled,
                      ref,
                      (earlier, later) -> later.fullName().isEmpty() ? earlier : later));
      Set<ModulePackage> siblings =
          byAddress.computeIfAbsent(module.address(), unused -> new TreeSet<>(ModulePackage.ORDER));
      for (ModulePackage sibling : siblings) {
        if (Objects.equals(sibling.version(), module.version())
            && !sibling.id().equals(module.id())) {
          changes.addAll(move(sibling, module, stated.getOrDefault(sibling.id(), Set.of())));
        }
      }
      siblings.add(module);
    }
    return changes;
  }

  /** One bundle may hold two spellings at different commits, and then each keeps its own. */
  private List<String> move(ModulePackage from, ModulePackage to, Set<String> statedBeside) {
    List<String> changes = new ArrayList<>();
    for (Map.Entry<String, GitRef> ref : refsOf(from).entrySet()) {
      String spelled = ref.getKey();
      GitRef now =
          to.refs()
              .getOrDefault(
                  spelled,
                  statedBeside.contains(spelled) ? null : named(to, ref.getValue().fullName()));
      if (now != null) {
        requireNonNull(refs.get(from.id())).remove(spelled);
        requireNonNull(refs.get(to.id())).put(spelled, now);
        changes.add(
            (to.address() + " " + requireNonNullElse(to.version(), "")).strip()
                + (spelled.isEmpty() ? "" : " at ref " + MessageText.quote(spelled))
                + " now means "
                + content(to)
                + " and no longer "
                + content(from));
      }
    }
    return changes;
  }

  private static @Nullable GitRef named(ModulePackage module, String fullName) {
    return module.refs().values().stream()
        .filter(ref -> !fullName.isEmpty() && ref.fullName().equals(fullName))
        .findFirst()
        .orElse(null);
  }

  private static String content(ModulePackage module) {
    return requireNonNullElse(module.commit(), module.hash());
  }

  /** The refs that now mean this package. */
  public SortedMap<String, GitRef> refsOf(ModulePackage module) {
    return new TreeMap<>(refs.getOrDefault(module.id(), new TreeMap<>()));
  }
}
