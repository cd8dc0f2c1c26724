/**
 * Users' code: where its root modules are, and which providers and modules they need. Both sides of
 * the gap read it, so it may use {@code format} but must not touch {@code net}, {@code pack} or
 * {@code site}.
 */
@NullMarked
package dev.tfbundle.estate;

import org.jspecify.annotations.NullMarked;
