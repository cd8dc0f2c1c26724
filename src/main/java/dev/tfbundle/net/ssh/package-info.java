/** Shares one SSH log-in for each server among the git commands of a build. */
@NullMarked
package dev.tfbundle.net.ssh;

import org.jspecify.annotations.NullMarked;
