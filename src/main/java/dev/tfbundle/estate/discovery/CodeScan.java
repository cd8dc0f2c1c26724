package dev.tfbundle.estate.discovery;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderClassifier.Verdict;
import dev.tfbundle.estate.rootmodule.RootModuleReader;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The one answer to which folders of users' code are root modules. Every command takes its root
 * modules from here, and reads each with a {@link RootModuleReader}.
 */
public final class CodeScan {
  /** A folder with code in it, its role, and why it has that role. */
  public record Entry(Path directory, FolderRole role, String reason) {}

  private final List<FolderSearch> searches;
  private final ScanOptions options;
  private final List<FolderUsageGraph> graphs = new ArrayList<>();
  private final Map<Path, DiscoveredRootModule> everyFolder = new LinkedHashMap<>();
  private final RootModuleNames names;
  private final Map<Path, String> excludedBy = new HashMap<>();
  private final Set<Path> handedOut = new HashSet<>();
  private final Set<Path> failed = new HashSet<>();

  /** {@code stackSources} fetches what Terragrunt stacks take their units from. */
  public CodeScan(List<FolderSearch> searches, ScanOptions options, ModuleLocator stackSources) {
    this.searches = searches;
    this.options = options;
    for (FolderSearch search : searches) {
      List<FolderFacts> folders = new FolderFactsReader(search, options, stackSources).read();
      graphs.add(new FolderUsageGraph(folders, options.environment()::display));
      folders.forEach(folder -> everyFolder.putIfAbsent(folder.path(), folder.root()));
    }
    List<Path> naming =
        graphs.stream()
            .flatMap(graph -> graph.namingRoots().stream())
            .map(DiscoveredRootModule::directory)
            .toList();
    names =
        new RootModuleNames(naming.isEmpty() ? everyFolder.keySet() : naming, everyFolder.keySet());
    exclude();
  }

  /** An exclusion that matches no path may be a root module's name, as the output prints it. */
  private void exclude() {
    Exclusions exclusions = options.exclusions();
    everyFolder
        .keySet()
        .forEach(path -> exclusions.matching(path).ifPresent(text -> excludedBy.put(path, text)));
    Set<String> unused = unusedExclusions();
    for (Path path : everyFolder.keySet()) {
      if (!unused.isEmpty() && unused.contains(names.of(path))) {
        excludedBy.putIfAbsent(path, names.of(path));
      }
    }
  }

  private Set<String> unusedExclusions() {
    Set<String> unused = new TreeSet<>();
    List<Exclusions.Glob> globs = options.exclusions().globs();
    globs.forEach(glob -> unused.add(glob.text()));
    List<Path> known =
        Stream.concat(
                everyFolder.keySet().stream(),
                searches.stream()
                    .flatMap(search -> search.candidates().stream())
                    .flatMap(folder -> folder.hidden().stream()))
            .toList();
    globs.stream()
        .filter(
            glob ->
                known.stream()
                    .anyMatch(
                        path ->
                            glob.covers(path)
                                || (Disk.name(path).startsWith(".")
                                    && glob.base().startsWith(path))))
        .forEach(glob -> unused.remove(glob.text()));
    unused.removeAll(excludedBy.values());
    return unused;
  }

  /**
   * Fails for each search that found no root module, and for each exclusion that is no name or
   * glob.
   */
  public void requireRoots(Problems problems) {
    problems.forEach(
        unusedExclusions(),
        text -> Exclusions.Glob.parse(options.environment().workingDirectory(), text));
    for (int i = 0; i < searches.size(); i++) {
      if (graphs.get(i).classify(path -> Optional.empty(), Set.of()).values().stream()
          .noneMatch(verdict -> verdict.role().isRoot())) {
        problems.add(searches.get(i).ifEmpty());
      }
    }
  }

  /**
   * The root modules that were not handed out yet. Ask until there are none: once one is {@link
   * #leaveOut left out}, the folders that only it used are root modules.
   */
  public List<DiscoveredRootModule> nextRoots() {
    List<DiscoveredRootModule> roots = new ArrayList<>();
    for (Entry entry : folders()) {
      if (entry.role.isRoot() && handedOut.add(entry.directory)) {
        DiscoveredRootModule root = requireNonNull(everyFolder.get(entry.directory));
        roots.add(
            root instanceof DiscoveredRootModule.Plain
                ? new DiscoveredRootModule.Plain(
                    entry.directory, entry.role == FolderRole.OPTIONAL_ROOT)
                : root);
      }
    }
    return roots;
  }

  public void leaveOut(DiscoveredRootModule root) {
    failed.add(root.directory());
  }

  public List<Entry> folders() {
    return classify(excludedBy);
  }

  /** The folders that would become root modules if these were excluded too. */
  public Set<Path> rootsInPlaceOf(Set<Path> dropped) {
    Map<Path, String> excluded = new HashMap<>(excludedBy);
    dropped.forEach(path -> excluded.put(path, ""));
    return classify(excluded).stream()
        .filter(entry -> entry.role.isRoot() && !handedOut.contains(entry.directory))
        .map(Entry::directory)
        .collect(Collectors.toSet());
  }

  /** Where searches give a folder different roles, the one that makes the most of it counts. */
  private List<Entry> classify(Map<Path, String> excluded) {
    Map<Path, Verdict> verdicts = new LinkedHashMap<>();
    for (FolderUsageGraph graph : graphs) {
      graph
          .classify(path -> Optional.ofNullable(excluded.get(path)), failed)
          .forEach(
              (path, verdict) ->
                  verdicts.merge(
                      path,
                      verdict,
                      (one, other) -> one.role().compareTo(other.role()) <= 0 ? one : other));
    }
    return verdicts.entrySet().stream()
        .map(each -> new Entry(each.getKey(), each.getValue().role(), each.getValue().reason()))
        .toList();
  }

  public RootModuleNames names() {
    return names;
  }

  /** Every lock file in the folders that are not excluded, whatever their roles. */
  public List<Path> lockFiles() {
    return listed()
        .filter(CodeFolder::hasLockFile)
        .map(folder -> folder.path().resolve(LockFile.NAME))
        .distinct()
        .toList();
  }

  private Stream<CodeFolder> listed() {
    return searches.stream()
        .flatMap(search -> Stream.concat(search.candidates().stream(), search.below().stream()))
        .filter(
            folder ->
                !options.exclusions().covers(folder.path())
                    && !excludedBy.containsKey(folder.path()));
  }

  /** Warns of exclusions that do nothing, and of code that is not read. */
  public void warn(Reporter reporter) {
    unusedExclusions()
        .forEach(
            text ->
                reporter.warn(
                    "The exclusion " + MessageText.quote(text) + " matches no root module."));
    Set<Path> roots =
        folders().stream()
            .filter(entry -> entry.role.isRoot())
            .map(Entry::directory)
            .collect(Collectors.toSet());
    ScanWarnings warnings = new ScanWarnings(listed().toList(), roots, options, reporter);
    warnings.ofTestFiles();
    warnings.ofHiddenUnits(
        searches.stream().flatMap(search -> search.candidates().stream()).toList());
  }
}
