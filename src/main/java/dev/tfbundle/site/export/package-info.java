/** Writes a site's routes as static files, with the rules that nginx needs to serve them. */
@NullMarked
package dev.tfbundle.site.export;

import org.jspecify.annotations.NullMarked;
