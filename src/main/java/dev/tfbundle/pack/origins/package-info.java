/** Where packages come from: registries, release sites, mirrors and local directories. */
@NullMarked
package dev.tfbundle.pack.origins;

import org.jspecify.annotations.NullMarked;
