package dev.tfbundle.pack.origins;

import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The flags that say where packages come from. Paths are absolute. */
public record SourceOptions(
    List<Path> pluginDirectories,
    List<InstallationMethod> mirrors,
    @Nullable String coreUrl,
    @Nullable Path coreKey) {}
