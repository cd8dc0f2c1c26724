/** Reads and writes {@code .terraform.lock.hcl}, byte for byte as the core tools do. */
@NullMarked
package dev.tfbundle.terraform.lockfile;

import org.jspecify.annotations.NullMarked;
