/** Fetches remote modules from registries, git and archives into the cache. */
@NullMarked
package dev.tfbundle.pack.remotemodules;

import org.jspecify.annotations.NullMarked;
