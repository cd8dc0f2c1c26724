/** Reads HCL text, in the native syntax or as JSON, into a tree. */
@NullMarked
package dev.tfbundle.terraform.hcl.parsing;

import org.jspecify.annotations.NullMarked;
