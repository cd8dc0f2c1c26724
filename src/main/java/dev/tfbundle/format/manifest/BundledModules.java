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
public record BundledModules(
    List<ModulePackage> stored, List<ModulePackage> required, List<ModulePackage> copied) {
  public static final BundledModules EMPTY = new BundledModules(List.of(), List.of());

  public BundledModules {
    stored = List.copyOf(stored);
    required = List.copyOf(required);
    copied = List.copyOf(copied);
  }

  public BundledModules(List<ModulePackage> stored, List<ModulePackage> required) {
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

  public BundledModules withStored(List<ModulePackage> others) {
    return new BundledModules(others, required);
  }

  private static List<ModulePackage> sorted(List<ModulePackage> some, List<ModulePackage> others) {
    return Stream.concat(some.stream(), others.stream()).sorted(ModulePackage.ORDER).toList();
  }
}
