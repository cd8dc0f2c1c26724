/** Walks users' folders once, and decides which are root modules. */
@NullMarked
package dev.tfbundle.estate.discovery;

import org.jspecify.annotations.NullMarked;
