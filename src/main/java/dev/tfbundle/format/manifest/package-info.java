/** {@code bundle.json}: what a bundle holds, and where each part came from. */
@NullMarked
package dev.tfbundle.format.manifest;

import org.jspecify.annotations.NullMarked;
