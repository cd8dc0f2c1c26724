package dev.tfbundle.site.git;

import dev.tfbundle.format.git.GitPackReader;
import okio.ByteString;

/** A small git object that lies in no pack. */
record GitLooseObject(GitPackReader.Type type, ByteString content) {
  private static final String ANY_SHA1 = "0".repeat(40);

  String id() {
    return GitPackReader.idOf(type, content.toByteArray(), ANY_SHA1);
  }
}
