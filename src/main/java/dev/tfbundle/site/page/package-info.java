/** */
@NullMarked
package dev.tfbundle.site.page;

import org.jspecify.annotations.NullMarked;
