package dev.tfbundle.upload.oci;

import dev.tfbundle.support.Failure;
import java.util.List;
import okio.ByteString;

/** A tag, and what it must lead to. */
interface OciTag {
  /** What the registry lacks of it. {@code document} is what the tag must then name. */
  record Gap(List<OciArtifact> artifacts, ByteString document) {}

  OciRepositoryClient remote();

  String name();

  List<OciArtifact> artifacts();

  String mediaType();

  /** Reads the registry as it is now, and fails if that holds other content. */
  Gap gap();

  default String reference() {
    return remote().repository() + ":" + name();
  }

  default Failure taken(String by) {
    return new Failure(
        reference()
            + " already holds "
            + by
            + ". Find out which one is right; then delete that tag, or push under another prefix.");
  }
}
