/**
 * Merges bundles into one directory and takes versions out, so that it is usable at every moment
 * and after any kill.
 */
@NullMarked
package dev.tfbundle.site.install;

import org.jspecify.annotations.NullMarked;
