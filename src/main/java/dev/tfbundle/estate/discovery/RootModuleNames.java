package dev.tfbundle.estate.discovery;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The NAME of each root module in a bundle. */
public final class RootModuleNames {
  private final Path common;
  private final Map<String, Path> taken = new HashMap<>();
  private final Map<Path, String> names = new HashMap<>();
  private final List<String> clashes = new ArrayList<>();

  /**
   * A name is the path below the deepest folder common to {@code roots}; that folder itself goes by
   * its own name. Any other folder starts from higher up where it has to, and so renames none of
   * those.
   */
  RootModuleNames(Collection<Path> roots, Collection<Path> everyFolder) {
    common = commonFolder(roots);
    for (Path root : roots) {
      String name = nameBelow(common, root);
      Path other = taken.putIfAbsent(name, root);
      if (other != null && !other.equals(root)) {
        clashes.add(
            "The root modules "
                + other
                + " and "
                + root
                + " would both be named "
                + MessageText.quote(name)
                + ". Rename one, or bundle them apart.");
      }
      names.put(root, name);
    }
    everyFolder.forEach(folder -> names.computeIfAbsent(folder, this::freeName));
  }

  private String freeName(Path folder) {
    Path from = commonFolder(List.of(common, folder));
    while (taken.putIfAbsent(nameBelow(from, folder), folder) != null && from.getParent() != null) {
      from = from.getParent();
    }
    return nameBelow(from, folder);
  }

  public String of(Path folder) {
    return requireNonNull(names.get(folder));
  }

  /** Only a bundle needs the names to differ. */
  public void requireDistinct() {
    if (!clashes.isEmpty()) {
      throw new Failure(clashes, null);
    }
  }

  /** The folder that the names start from. */
  public Path common() {
    return common;
  }

  /**
   * The names that these root modules had in an earlier bundle. Its common folder may have been a
   * deeper one, so the folder that explains most of its names is taken.
   */
  public static Map<Path, String> earlier(
      Collection<DiscoveredRootModule> roots, Set<String> earlierNames) {
    Map<Path, Map<Path, String>> byFolder = new LinkedHashMap<>();
    Map<Path, Integer> scores = new HashMap<>();
    byFolder.put(
        commonFolder(roots.stream().map(DiscoveredRootModule::directory).toList()),
        new HashMap<>());
    for (DiscoveredRootModule root : roots) {
      for (Path folder = root.directory(); folder != null; folder = folder.getParent()) {
        String name = nameBelow(folder, root.directory());
        if (earlierNames.contains(name)) {
          byFolder.computeIfAbsent(folder, unused -> new HashMap<>()).put(root.directory(), name);
          // Plain root modules were found before the other kinds were, so they break a tie.
          scores.merge(
              folder,
              roots.size() + (root instanceof DiscoveredRootModule.Plain ? 1 : 0),
              Integer::sum);
        }
      }
    }
    Path best =
        Collections.max(
            byFolder.keySet(), Comparator.comparing(folder -> scores.getOrDefault(folder, 0)));
    return byFolder.getOrDefault(best, Map.of());
  }

  private static String nameBelow(Path folder, Path root) {
    return root.equals(folder) ? Disk.name(root) : Disk.relative(folder, root);
  }

  private static Path commonFolder(Collection<Path> folders) {
    Path common = folders.stream().findFirst().orElse(Path.of(""));
    for (Path folder : folders) {
      while (!folder.startsWith(common) && common.getParent() != null) {
        common = common.getParent();
      }
    }
    return common;
  }
}
