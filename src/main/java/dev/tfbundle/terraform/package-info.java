/**
 * What Terraform defines: addresses, versions, HCL, lock files, the CLI config and signatures. It
 * knows nothing of bundles or of the network, and must not touch any wing but {@code support}.
 */
@NullMarked
package dev.tfbundle.terraform;

import org.jspecify.annotations.NullMarked;
