/**
 * Module calls: what a source may hold, which package it means, and whether a server can answer for
 * it.
 */
@NullMarked
package dev.tfbundle.estate.sources;

import org.jspecify.annotations.NullMarked;
