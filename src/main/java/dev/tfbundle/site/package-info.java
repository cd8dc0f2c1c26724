/**
 * The air-gapped side: all that is done with a bundle where there is no internet. It may use {@code
 * estate} and {@code format}. It never makes a request, so it must not touch {@code net} or {@code
 * pack}.
 */
@NullMarked
package dev.tfbundle.site;

import org.jspecify.annotations.NullMarked;
