/** Runs one command with a bundle standing in for the internet. */
@NullMarked
package dev.tfbundle.site.run;

import org.jspecify.annotations.NullMarked;
