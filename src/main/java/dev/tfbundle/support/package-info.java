/**
 * What all of them needs: failures, limits, progress events and the process's surroundings, with
 * files, JSON and zips below it. It must not touch any other wing.
 */
@NullMarked
package dev.tfbundle.support;

import org.jspecify.annotations.NullMarked;
