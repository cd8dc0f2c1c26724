/** Checks an untrusted bundle with no network, and says what that did and did not prove. */
@NullMarked
package dev.tfbundle.site.verify;

import org.jspecify.annotations.NullMarked;
