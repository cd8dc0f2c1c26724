/** Reads one root module with all that it calls, as its own Terraform or OpenTofu version would. */
@NullMarked
package dev.tfbundle.estate.rootmodule;

import org.jspecify.annotations.NullMarked;
