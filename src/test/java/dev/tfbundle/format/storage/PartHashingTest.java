package dev.tfbundle.format.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class PartHashingTest extends Workspace {
  @Test
  void partsAreComparedWithTheirListOnlyToExplainAFailure() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .with(Zips.program("noise", Zips.noise(20_000, 1)))
        .publish();
    configOfOne("1.0.0");
    build("-split=4kB").succeeds();
    SplitZipNames names = new SplitZipNames(out());
    String noise = "plugins/registry.terraform.io/acme/one/1.0.0/" + HERE + "/noise";
    int offset;
    try (ZipBundleFiles zip = ZipBundleFiles.open(names.part(1))) {
      offset = (int) zip.member(noise).dataOffset() + 8000;
    }
    Path part = names.part(offset / 4000 + 1);
    byte[] content = Files.readAllBytes(part);
    content[offset % 4000] ^= 1;
    Files.write(part, content);

    try (ZipBundleFiles zip = ZipBundleFiles.open(names.part(1))) {
      assertThat(zip.manifest().packages()).hasSize(1);
      assertThatThrownBy(() -> zip.copy(noise, OutputStream.nullOutputStream()))
          .hasMessageContaining(Disk.name(part) + " is damaged");
    }
  }
}
