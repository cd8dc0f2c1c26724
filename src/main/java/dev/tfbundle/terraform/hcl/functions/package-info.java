/** The built-in functions. */
@NullMarked
package dev.tfbundle.terraform.hcl.functions;

import org.jspecify.annotations.NullMarked;
