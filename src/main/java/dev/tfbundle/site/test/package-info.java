/**
 * {@code bundle test}: the real {@code init} in a copy of each root module, with only the bundle.
 */
@NullMarked
package dev.tfbundle.site.test;

import org.jspecify.annotations.NullMarked;
