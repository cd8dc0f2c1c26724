package dev.tfbundle.terraform.lockfile;

import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Version;
import java.util.SortedSet;

/** One provider's block in a lock file. */
public record LockEntry(Version version, Constraints constraints, SortedSet<String> hashes) {}
