/**
 * What every other package needs: failures, limits, progress events and the process's surroundings.
 */
@NullMarked
package dev.tfbundle.support;

import org.jspecify.annotations.NullMarked;
