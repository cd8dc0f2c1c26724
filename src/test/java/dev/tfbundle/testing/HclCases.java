package dev.tfbundle.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import okio.ByteString;

/** Small HCL files that a reader may get wrong. {@code cases.tsv} says what each shows. */
public final class HclCases {
  private HclCases() {}

  public static Path path(String name) {
    return Path.of("src/test/resources/hcl-cases", name).toAbsolutePath();
  }

  public static ByteString bytes(String name) throws IOException {
    return ByteString.of(Files.readAllBytes(path(name)));
  }
}
