package dev.tfbundle.format.manifest;

import java.util.Comparator;

/** What makes two module packages the same one, whatever refs and files a bundle lists for it. */
public record ModuleId(String address, String revision, String hash, String subdirectory)
    implements Comparable<ModuleId> {
  private static final Comparator<ModuleId> ORDER =
      Comparator.comparing(ModuleId::address)
          .thenComparing(ModuleId::revision)
          .thenComparing(ModuleId::hash)
          .thenComparing(ModuleId::subdirectory);

  @Override
  public int compareTo(ModuleId other) {
    return ORDER.compare(this, other);
  }

  @Override
  public String toString() {
    return (address + " " + revision).strip();
  }
}
