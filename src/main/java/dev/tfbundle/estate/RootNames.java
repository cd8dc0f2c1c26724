package dev.tfbundle.estate;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.zip.EntryNames;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The NAME of each root module in a bundle. */
public final class RootNames {
  private RootNames() {}

  /**
   * Each one's path below the deepest folder common to all; that folder itself goes by its name.
   */
  public static SortedMap<String, Root> of(Collection<Root> roots) {
    SortedMap<String, Root> named = new TreeMap<>();
    Path common = commonFolder(roots);
    for (Root root : roots) {
      String name = EntryNames.requireNormal(nameBelow(common, root.directory()));
      Root other = named.putIfAbsent(name, root);
      if (other != null && !other.directory().equals(root.directory())) {
        throw new Failure(
            "The root modules "
                + other.directory()
                + " and "
                + root.directory()
                + " would both be named "
                + Words.quote(name)
                + ". Rename one, or bundle them apart.");
      }
      // A folder that is also named outright is not optional.
      if (!root.isOptional()) {
        named.put(name, root);
      }
    }
    return named;
  }

  /**
   * The names that these root modules had in an earlier bundle. Its common folder may have been a
   * deeper one, so the folder that explains most of its names is taken.
   */
  public static Map<Path, String> earlier(Collection<Root> roots, Set<String> earlierNames) {
    Map<Path, Map<Path, String>> byFolder = new LinkedHashMap<>();
    Map<Path, Integer> scores = new HashMap<>();
    byFolder.put(commonFolder(roots), new HashMap<>());
    for (Root root : roots) {
      for (Path folder = root.directory(); folder != null; folder = folder.getParent()) {
        String name = nameBelow(folder, root.directory());
        if (earlierNames.contains(name)) {
          byFolder.computeIfAbsent(folder, unused -> new HashMap<>()).put(root.directory(), name);
          // Plain root modules were found before the other kinds were, so they break a tie.
          scores.merge(folder, roots.size() + (root instanceof Root.Plain ? 1 : 0), Integer::sum);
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

  public static Path commonFolder(Collection<Root> roots) {
    Path common = roots.stream().map(Root::directory).findFirst().orElse(Path.of(""));
    for (Root root : roots) {
      while (!root.directory().startsWith(common) && common.getParent() != null) {
        common = common.getParent();
      }
    }
    return common;
  }
}
