package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.util.SortedMap;

/** A package in a bundle, with the paths of its proofs. */
public record PackageRecord(
    PackageFacts facts, Placement placement, SortedMap<Proof, String> proofs) {
  public PackageId id() {
    return facts.id();
  }

  /** Whether this one of its files must be executable. */
  public boolean isProgram(String file) {
    return placement.layout() != Layout.PACKED && id().product().isExecutable(file);
  }

  /** Whether nothing else may lie in its directory. */
  public boolean ownsItsDirectory() {
    return !id().isCore() && placement.layout() == Layout.UNPACKED;
  }
}
