/** Read-only git smart HTTP from a library's raw objects, and the rules that send git to it. */
@NullMarked
package dev.tfbundle.site.git;

import org.jspecify.annotations.NullMarked;
