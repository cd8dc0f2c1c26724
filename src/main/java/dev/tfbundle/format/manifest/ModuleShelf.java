package dev.tfbundle.format.manifest;

import java.util.List;
import java.util.stream.Stream;

/**
 * A bundle's module packages.
 *
 * @param stored those under {@code modules/}
 * @param required those that a delta leaves out
 * @param copied those that lie only in root modules' copies, as all of format 1 do
 */
public record ModuleShelf(
    List<ModulePackage> stored, List<ModulePackage> required, List<ModulePackage> copied) {
  public static final ModuleShelf EMPTY = new ModuleShelf(List.of(), List.of());

  public ModuleShelf {
    stored = List.copyOf(stored);
    required = List.copyOf(required);
    copied = List.copyOf(copied);
  }

  public ModuleShelf(List<ModulePackage> stored, List<ModulePackage> required) {
    this(stored, required, List.of());
  }

  /** Those that {@code bundle.json} lists. */
  public List<ModulePackage> all() {
    return sorted(stored, required);
  }

  /** Those whose files are in the bundle. */
  public List<ModulePackage> held() {
    return Stream.concat(stored.stream(), copied.stream()).toList();
  }

  /** Those that a call may mean, whether their files are here or not. */
  public List<ModulePackage> known() {
    return sorted(held(), required);
  }

  public ModuleShelf withStored(List<ModulePackage> others) {
    return new ModuleShelf(others, required);
  }

  private static List<ModulePackage> sorted(List<ModulePackage> some, List<ModulePackage> others) {
    return Stream.concat(some.stream(), others.stream()).sorted(ModulePackage.ORDER).toList();
  }
}
