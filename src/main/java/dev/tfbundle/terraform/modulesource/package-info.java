/** Module source addresses, parsed and spelled as Terraform does. */
@NullMarked
package dev.tfbundle.terraform.modulesource;

import org.jspecify.annotations.NullMarked;
