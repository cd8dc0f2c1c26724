/**
 * Gets each selected package's bytes and checks them. Only this package can make a verified
 * package.
 */
@NullMarked
package dev.tfbundle.pack.downloads;

import org.jspecify.annotations.NullMarked;
