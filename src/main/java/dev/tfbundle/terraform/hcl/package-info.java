/** The syntax tree and the values that parsing, evaluation and the functions share. */
@NullMarked
package dev.tfbundle.terraform.hcl;

import org.jspecify.annotations.NullMarked;
