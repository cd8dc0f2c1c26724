/** What every step of a connected run shares: the network, the cache, trust and the workers. */
@NullMarked
package dev.tfbundle.pack.services;

import org.jspecify.annotations.NullMarked;
