/** Registers bundles as Terraform versions with Terraform Enterprise's admin API. */
@NullMarked
package dev.tfbundle.upload.enterprise;

import org.jspecify.annotations.NullMarked;
