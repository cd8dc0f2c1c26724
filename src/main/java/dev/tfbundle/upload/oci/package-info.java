/** Uploads providers and modules to an OCI registry, in the layouts that OpenTofu reads. */
@NullMarked
package dev.tfbundle.upload.oci;

import org.jspecify.annotations.NullMarked;
