package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.PackageId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The licence files of a bundle's packages, and of its modules by their h1 hashes. */
public record Licences(Map<PackageId, List<File>> packages, Map<String, List<File>> modules) {
  public static final Licences UNKNOWN = new Licences(Map.of(), Map.of());

  /** {@code spdxId} is null unless the text was recognised. */
  public record File(String name, @Nullable String spdxId) {}
}
