/** One class for each command, and the flags that commands share. */
@NullMarked
package dev.tfbundle.cli.commands;

import org.jspecify.annotations.NullMarked;
