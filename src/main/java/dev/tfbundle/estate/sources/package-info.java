/** Decides where a module's address may hold a value from the environment. */
@NullMarked
package dev.tfbundle.estate.sources;

import org.jspecify.annotations.NullMarked;
