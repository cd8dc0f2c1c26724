/**
 * The download cache: keyed by content, shared between processes, and never trusted without a
 * check.
 */
@NullMarked
package dev.tfbundle.pack.cache;

import org.jspecify.annotations.NullMarked;
