/** Root modules: which providers and modules they need. */
@NullMarked
package dev.tfbundle.estate;

import org.jspecify.annotations.NullMarked;
