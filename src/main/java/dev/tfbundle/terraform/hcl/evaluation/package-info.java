/** Computes the values of expressions. */
@NullMarked
package dev.tfbundle.terraform.hcl.evaluation;

import org.jspecify.annotations.NullMarked;
