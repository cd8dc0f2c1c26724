/** All that is printed: the console, progress bars, and each command's view of its result. */
@NullMarked
package dev.tfbundle.cli.output;

import org.jspecify.annotations.NullMarked;
