/** The user's own Terraform or OpenTofu set-up: CLI config files and credentials. */
@NullMarked
package dev.tfbundle.terraform.clientconfig;

import org.jspecify.annotations.NullMarked;
