/** Reads one module's own files, and says what they ask for. */
@NullMarked
package dev.tfbundle.estate.code;

import org.jspecify.annotations.NullMarked;
