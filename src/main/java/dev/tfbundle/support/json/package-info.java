/** JSON trees over Jackson's streaming core, which starts far faster than its data binding. */
@NullMarked
package dev.tfbundle.support.json;

import org.jspecify.annotations.NullMarked;
