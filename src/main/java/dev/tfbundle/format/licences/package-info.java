/** Finds the licence files in a bundle, and recognises the well-known texts. */
@NullMarked
package dev.tfbundle.format.licences;

import org.jspecify.annotations.NullMarked;
