package dev.tfbundle.terraform.trust;

import java.util.List;
import okio.ByteString;

/** A checksum list, its signature and the keys that may have made it. */
public record SignedChecksums(ByteString sums, ByteString signature, List<PublisherKey> keys) {}
