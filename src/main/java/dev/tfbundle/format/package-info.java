/**
 * The bundle itself: its manifest, and where each file lies. Both sides of the gap rely on it, so
 * it must not touch any wing but {@code terraform} and {@code support}.
 */
@NullMarked
package dev.tfbundle.format;

import org.jspecify.annotations.NullMarked;
