package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.pack.cache.DownloadCache;
import java.util.Optional;

/**
 * A module package that is on this machine. {@code packs} is a zip of its git packs, by their
 * paths.
 */
public record DownloadedModule(
    ModulePackage record, DownloadCache.Held zip, Optional<DownloadCache.Held> packs) {}
