/**
 * The bundle's format: where each file goes, what is derived from the manifest, and reading and
 * writing it.
 */
@NullMarked
package dev.tfbundle.format.storage;

import org.jspecify.annotations.NullMarked;
