package dev.tfbundle.site.git;

import dev.tfbundle.format.git.GitPack;
import okio.ByteString;

/** A small git object that lies in no pack. */
record LooseObject(GitPack.Type type, ByteString content) {
  private static final String ANY_SHA1 = "0".repeat(40);

  String id() {
    return GitPack.idOf(type, content.toByteArray(), ANY_SHA1);
  }
}
