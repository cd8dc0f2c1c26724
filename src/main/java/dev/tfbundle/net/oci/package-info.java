/** A client for OCI registries: challenges, credentials, manifests and tags. */
@NullMarked
package dev.tfbundle.net.oci;

import org.jspecify.annotations.NullMarked;
