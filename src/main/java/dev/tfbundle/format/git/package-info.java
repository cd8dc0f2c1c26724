/** Git's raw objects, as a bundle keeps them: one pack for each commit. */
@NullMarked
package dev.tfbundle.format.git;

import org.jspecify.annotations.NullMarked;
