/**
 * What some bundles hold between them, with each item checked when it is asked for and before any
 * of it is given out.
 */
@NullMarked
package dev.tfbundle.site.library;

import org.jspecify.annotations.NullMarked;
