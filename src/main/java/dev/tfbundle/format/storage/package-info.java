/**
 * How a bundle lies in a zip or a folder: where each file goes, what is derived from the manifest,
 * and reading it.
 */
@NullMarked
package dev.tfbundle.format.storage;

import org.jspecify.annotations.NullMarked;
