package dev.tfbundle.pack.versions;

import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.model.VersionFilter;
import java.util.SortedSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One constraint, which selects its own {@code keep} newest versions. {@code fixed} is a version
 * that a lock file has already chosen, {@code core} is the one that will run the provider, and
 * {@code askedBy} says where the constraint is written: a short first line, then any details.
 */
public record ProviderRequirement(
    ProviderAddress address,
    boolean bareName,
    VersionFilter filter,
    int keep,
    @Nullable Version fixed,
    SortedSet<Platform> platforms,
    Core core,
    Supplier<String> askedBy) {}
