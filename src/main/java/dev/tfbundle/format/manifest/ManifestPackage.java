package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.util.SortedMap;
import java.util.TreeMap;

/** A package in a bundle, with the paths of its proofs. */
public record ManifestPackage(
    PackageMetadata facts, PackageLocation placement, SortedMap<SignatureFileKind, String> proofs) {
  public ManifestPackage {
    proofs = UnmodifiableCopies.of(proofs);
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

  public ManifestPackage withPlacement(PackageLocation other) {
    return new ManifestPackage(facts, other, proofs);
  }

  public ManifestPackage withProof(SignatureFileKind kind, String path) {
    SortedMap<SignatureFileKind, String> more = new TreeMap<>(proofs);
    more.put(kind, path);
    return new ManifestPackage(facts, placement, more);
  }

  public ManifestPackage withoutProof(SignatureFileKind kind) {
    SortedMap<SignatureFileKind, String> fewer = new TreeMap<>(proofs);
    fewer.remove(kind);
    return new ManifestPackage(facts, placement, fewer);
  }
}
