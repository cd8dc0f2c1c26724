/** Terraform's vocabulary as values that validate themselves: addresses, versions and platforms. */
@NullMarked
package dev.tfbundle.terraform.model;

import org.jspecify.annotations.NullMarked;
