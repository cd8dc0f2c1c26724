/**
 * Zip files as byte ranges: checked, hashed and copied without recompressing or unpacking to disk.
 */
@NullMarked
package dev.tfbundle.support.zip;

import org.jspecify.annotations.NullMarked;
