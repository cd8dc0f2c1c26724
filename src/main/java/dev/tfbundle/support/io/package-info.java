/** Local files and programs: decoding, atomic writes, locks, scratch space and random access. */
@NullMarked
package dev.tfbundle.support.io;

import org.jspecify.annotations.NullMarked;
