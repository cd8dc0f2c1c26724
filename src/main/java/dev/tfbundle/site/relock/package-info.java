/** Fits root modules that a bundle never saw to that bundle, with no network. */
@NullMarked
package dev.tfbundle.site.relock;

import org.jspecify.annotations.NullMarked;
