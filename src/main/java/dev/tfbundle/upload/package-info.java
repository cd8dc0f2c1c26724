/**
 * Sends verified bundles to servers that a site already runs. It may use {@code site}, {@code
 * format} and {@code net}. It never builds a bundle or reads users' code, so it must not touch
 * {@code pack} or {@code estate}.
 */
@NullMarked
package dev.tfbundle.upload;

import org.jspecify.annotations.NullMarked;
