/**
 * The one set of routes that {@code run}, {@code serve} and {@code export} answer, built from the
 * manifests.
 */
@NullMarked
package dev.tfbundle.site.routes;

import org.jspecify.annotations.NullMarked;
