package dev.tfbundle.pack.origins;

import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The flags that say where packages come from. Paths are absolute. {@code pluginDirectoriesNamed}
 * is false where they are the defaults.
 */
public record SourceOptions(
    List<Path> pluginDirectories,
    boolean pluginDirectoriesNamed,
    List<InstallationMethod> mirrors,
    @Nullable String coreUrl,
    @Nullable Path coreKey) {}
