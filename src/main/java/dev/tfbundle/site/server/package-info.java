/** Answers HTTP requests for a site, within stated limits, on the JDK's own server. */
@NullMarked
package dev.tfbundle.site.server;

import org.jspecify.annotations.NullMarked;
