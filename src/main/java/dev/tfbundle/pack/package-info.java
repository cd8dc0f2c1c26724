/**
 * The connected side: from a config to requirements, selections, verified packages and the zip.
 * Start reading at {@code BuildFactory} and {@code BundleBuild}. It may use {@code estate}, {@code
 * format} and {@code net}, and must not touch {@code site} or {@code upload}.
 */
@NullMarked
package dev.tfbundle.pack;

import org.jspecify.annotations.NullMarked;
