/**
 * The commands, their flags and all that is printed. It may use every other wing, and nothing uses
 * it.
 */
@NullMarked
package dev.tfbundle.cli;

import org.jspecify.annotations.NullMarked;
