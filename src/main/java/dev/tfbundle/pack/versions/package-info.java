/** From version constraints to the exact packages that a bundle will hold. */
@NullMarked
package dev.tfbundle.pack.versions;

import org.jspecify.annotations.NullMarked;
