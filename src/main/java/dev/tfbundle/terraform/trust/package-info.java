/** OpenPGP signatures over checksum lists, and the trust level that they give a package. */
@NullMarked
package dev.tfbundle.terraform.trust;

import org.jspecify.annotations.NullMarked;
