/**
 * Merges verified bundles into one directory, so that it is usable at every moment and after any
 * kill.
 */
@NullMarked
package dev.tfbundle.site.install;

import org.jspecify.annotations.NullMarked;
