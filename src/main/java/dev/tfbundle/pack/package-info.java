/** The connected side's pipeline: config, requirements, selection, verified packages, archive. */
@NullMarked
package dev.tfbundle.pack;

import org.jspecify.annotations.NullMarked;
