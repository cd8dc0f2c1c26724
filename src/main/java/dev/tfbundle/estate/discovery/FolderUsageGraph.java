package dev.tfbundle.estate.discovery;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.discovery.FolderClassifier.Fact;
import dev.tfbundle.estate.discovery.FolderClassifier.Verdict;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The folders of one search, and which of them use which. It reads no file. */
final class FolderUsageGraph {
  private final List<FolderFacts> folders;
  private final Function<Path, String> names;
  private final Map<Path, List<FolderFacts>> byReal;
  private final Set<Path> filesRead;

  /** {@code names} gives a folder's name for a reason. */
  FolderUsageGraph(List<FolderFacts> folders, Function<Path, String> names) {
    this.folders = folders;
    this.names = names;
    this.filesRead =
        folders.stream().flatMap(folder -> folder.reads().stream()).collect(Collectors.toSet());
    this.byReal = folders.stream().collect(Collectors.groupingBy(FolderFacts::real));
  }

  List<FolderFacts> folders() {
    return folders;
  }

  /**
   * Each folder's role, by its path. Only a root module that is bundled, and what it uses, makes
   * another folder a mere module or source.
   *
   * @param exclusionOf the exclusion that covers a folder
   * @param failed the root modules that are left out for a fault
   */
  Map<Path, Verdict> classify(Function<Path, Optional<String>> exclusionOf, Set<Path> failed) {
    List<FolderFacts> eligible =
        folders.stream()
            .filter(
                folder ->
                    exclusionOf.apply(folder.path()).isEmpty() && !failed.contains(folder.path()))
            .toList();
    Map<Path, Verdict> first = classify(exclusionOf, failed, withAllThatTheyUse(eligible));
    // Modules that call each other in a circle, with no root module above, have hidden each other.
    List<FolderFacts> roots =
        eligible.stream()
            .filter(folder -> requireNonNull(first.get(folder.path())).role().isRoot())
            .toList();
    return classify(exclusionOf, failed, withAllThatTheyUse(roots));
  }

  private Map<Path, Verdict> classify(
      Function<Path, Optional<String>> exclusionOf, Set<Path> failed, Set<Path> bundled) {
    Map<Path, Map<Fact, String>> relations = new HashMap<>();
    for (FolderFacts user : folders) {
      if (bundled.contains(user.path())) {
        relate(user, Fact.CALLED_BY, user.calls(), relations);
        relate(user, Fact.SOURCE_OF, user.sources(), relations);
      } else if (failed.contains(user.path())) {
        relate(user, Fact.USED_BY_FAILED, user.calls(), relations);
        relate(user, Fact.USED_BY_FAILED, user.sources(), relations);
      }
      // A file that is written to be included cannot run on its own, whatever becomes of its users.
      relate(user, Fact.INCLUDED_BY, user.includes(), relations);
      relate(
          user,
          Fact.INCLUDED_FROM_BELOW,
          user.includes().stream().filter(user.real()::startsWith).toList(),
          relations);
    }

    Map<Path, Verdict> verdicts = new LinkedHashMap<>();
    for (FolderFacts folder : folders) {
      Map<Fact, String> facts = new EnumMap<>(Fact.class);
      facts.putAll(relations.getOrDefault(folder.real(), Map.of()));
      facts.putAll(folder.facts());
      if (!folder.codeFiles().isEmpty() && filesRead.containsAll(folder.codeFiles())) {
        facts.put(Fact.ONLY_FEEDS, "");
      }
      exclusionOf
          .apply(folder.path())
          .ifPresent(text -> facts.put(Fact.EXCLUDED_BY, MessageText.quote(text)));
      verdicts.put(folder.path(), FolderClassifier.classify(facts));
    }
    return verdicts;
  }

  private void relate(
      FolderFacts user, Fact fact, Collection<Path> used, Map<Path, Map<Fact, String>> relations) {
    for (Path real : used) {
      relations
          .computeIfAbsent(real, unused -> new EnumMap<>(Fact.class))
          .putIfAbsent(fact, names.apply(user.path()));
    }
  }

  private Set<Path> withAllThatTheyUse(List<FolderFacts> users) {
    Set<Path> reached = new HashSet<>();
    Deque<FolderFacts> pending = new ArrayDeque<>(users);
    while (!pending.isEmpty()) {
      FolderFacts folder = pending.remove();
      if (reached.add(folder.path())) {
        Stream.concat(folder.calls().stream(), folder.sources().stream())
            .forEach(real -> pending.addAll(byReal.getOrDefault(real, List.of())));
      }
    }
    return reached;
  }

  /**
   * The root modules that names in a bundle start from. A folder that another one uses, or that is
   * behind a link, is not among them, so that neither it nor an exclusion renames a root module.
   */
  List<DiscoveredRootModule> namingRoots() {
    Map<Path, Verdict> verdicts =
        classify(
            path -> Optional.empty(),
            Set.of(),
            folders.stream().map(FolderFacts::path).collect(Collectors.toSet()));
    Set<Path> called =
        folders.stream().flatMap(folder -> folder.calls().stream()).collect(Collectors.toSet());
    Set<Path> servingUnits = new HashSet<>();
    for (FolderFacts user : folders) {
      servingUnits.addAll(user.sources());
      user.reads().stream()
          .filter(file -> Disk.name(file).startsWith("terragrunt.hcl"))
          .map(Disk::parent)
          .filter(user.real()::startsWith)
          .forEach(servingUnits::add);
    }
    List<DiscoveredRootModule> roots = new ArrayList<>();
    for (FolderFacts folder : folders) {
      FolderRole role = requireNonNull(verdicts.get(folder.path())).role();
      boolean isUsed =
          role == FolderRole.OPTIONAL_ROOT
              ? called.contains(folder.real())
              : servingUnits.contains(folder.real()) && !folder.facts().containsKey(Fact.NEEDS);
      if (role.isRoot() && !folder.isBehindLink() && !isUsed) {
        roots.add(folder.root());
      }
    }
    return roots;
  }
}
