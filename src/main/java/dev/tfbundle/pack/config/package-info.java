/** Reads a bundle config, in today's form and in every form that terraform-bundle accepted. */
@NullMarked
package dev.tfbundle.pack.config;

import org.jspecify.annotations.NullMarked;
