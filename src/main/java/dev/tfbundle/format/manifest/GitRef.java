package dev.tfbundle.format.manifest;

import java.util.List;
import okio.ByteString;

/**
 * What a source's {@code ref} stood for. {@code fullName} is empty unless it was a branch or a tag,
 * and {@code tags} holds an annotated tag's raw objects, the outermost first.
 */
public record GitRef(String fullName, List<ByteString> tags) {
  public static final GitRef UNNAMED = new GitRef("", List.of());
}
