/**
 * HTTP as a corporate network needs it: credentials, proxies, private authorities, retries and
 * resume.
 */
@NullMarked
package dev.tfbundle.net;

import org.jspecify.annotations.NullMarked;
