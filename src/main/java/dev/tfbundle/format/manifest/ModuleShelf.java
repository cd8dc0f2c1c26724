package dev.tfbundle.format.manifest;

import java.util.List;
import java.util.stream.Stream;

/** A bundle's module packages: those under {@code modules/}, and those that a delta leaves out. */
public record ModuleShelf(List<ModulePackage> stored, List<ModulePackage> required) {
  public static final ModuleShelf EMPTY = new ModuleShelf(List.of(), List.of());

  public List<ModulePackage> all() {
    return Stream.concat(stored.stream(), required.stream()).sorted(ModulePackage.ORDER).toList();
  }
}
