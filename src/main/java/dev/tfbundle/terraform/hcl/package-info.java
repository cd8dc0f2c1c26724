/** One strict reader for every HCL file, and the evaluation of its expressions. */
@NullMarked
package dev.tfbundle.terraform.hcl;

import org.jspecify.annotations.NullMarked;
