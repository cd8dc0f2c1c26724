package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The way in: finds out what the units of one estate run. It may be used by several threads. */
public final class TerragruntReader {
  /** Downloads what a stack names. */
  public interface Packages {
    /** The directory that the source names, in a file system that holds just its package. */
    Path open(UnitSource.Remote source);
  }

  private final StackFileTree tree;
  private final Environment environment;
  private final Packages packages;

  private final Set<Path> templates = ConcurrentHashMap.newKeySet();

  public TerragruntReader(Path estate, Environment environment, Packages packages) {
    this.tree = StackFileTree.of(estate, new ParsedFileCache(environment));
    this.environment = environment;
    this.packages = packages;
  }

  public static boolean hasUnitFile(Set<String> files) {
    return StackFileTree.UNIT_FILES.stream().anyMatch(files::contains);
  }

  public static boolean hasStackFile(Set<String> files) {
    return files.contains(StackFileTree.STACK_FILE);
  }

  /** Reads nothing yet, and so never fails. */
  public TerragruntUnit unit(Path directory) {
    Path place = directory.toAbsolutePath().normalize();
    return new LazyTerragruntUnit(
        new TerragruntEvaluationContext(tree, environment, place), place, List.of());
  }

  /** The units that the stack file in this directory generates, with those of nested stacks. */
  public List<TerragruntUnit> unitsOfStack(Path directory) {
    return new StackExpansion(environment, packages, templates)
        .units(tree, directory.toAbsolutePath().normalize());
  }

  /** The folders that the stacks expanded so far copy their units and nested stacks from. */
  public Set<Path> templates() {
    return Set.copyOf(templates);
  }
}
