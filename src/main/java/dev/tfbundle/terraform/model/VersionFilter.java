package dev.tfbundle.terraform.model;

import java.util.Optional;

/** A version constraint, in either generation's rules. */
public interface VersionFilter {
  boolean allows(Version version);

  /** The lowest version that the constraint names, to show what lies near it. */
  Optional<Version> anchor();
}
