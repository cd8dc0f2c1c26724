package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Copies;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.util.SortedMap;
import java.util.TreeMap;

/** A package in a bundle, with the paths of its proofs. */
public record PackageRecord(
    PackageFacts facts, Placement placement, SortedMap<Proof, String> proofs) {
  public PackageRecord {
    proofs = Copies.of(proofs);
  }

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

  public PackageRecord withPlacement(Placement other) {
    return new PackageRecord(facts, other, proofs);
  }

  public PackageRecord withProof(Proof kind, String path) {
    SortedMap<Proof, String> more = new TreeMap<>(proofs);
    more.put(kind, path);
    return new PackageRecord(facts, placement, more);
  }

  public PackageRecord withoutProof(Proof kind) {
    SortedMap<Proof, String> fewer = new TreeMap<>(proofs);
    fewer.remove(kind);
    return new PackageRecord(facts, placement, fewer);
  }
}
