package dev.tfbundle.estate.discovery;

import java.util.Locale;

/** What a folder of users' code is to a bundle. */
public enum FolderRole {
  ROOT,
  /** A root module whose faults are only warnings. */
  OPTIONAL_ROOT,
  TERRAGRUNT_UNIT,
  STACK,
  /** It may hold root modules, so it fails as one does. */
  UNREADABLE,
  CHILD_MODULE,
  /** The code of a Terragrunt unit, or of a Stack's component. */
  SOURCE,
  TERRAGRUNT_INCLUDE,
  EXCLUDED,
  IGNORED;

  /** Whether commands read it as a root module. */
  public boolean isRoot() {
    return compareTo(UNREADABLE) <= 0;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
