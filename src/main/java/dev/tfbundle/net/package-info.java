/**
 * Outgoing HTTP as a corporate network needs it: credentials, proxies, private authorities, retries
 * and resume. It knows nothing of bundles, and must not touch any wing but {@code terraform} and
 * {@code support}.
 */
@NullMarked
package dev.tfbundle.net;

import org.jspecify.annotations.NullMarked;
