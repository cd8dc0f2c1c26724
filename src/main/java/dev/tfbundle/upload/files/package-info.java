/** Uploads by plain HTTP PUT, to a file host or a raw repository. */
@NullMarked
package dev.tfbundle.upload.files;

import org.jspecify.annotations.NullMarked;
