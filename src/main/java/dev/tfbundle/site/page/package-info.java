/** The page that a site shows at its root: what is there, and how to set up a client. */
@NullMarked
package dev.tfbundle.site.page;

import org.jspecify.annotations.NullMarked;
