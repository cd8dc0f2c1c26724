package dev.tfbundle.pack.cache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HeldZipTest extends Workspace {
  private final byte[] content = Zips.of(Zips.file("main.tf", "# empty\n"));

  private Path add() throws IOException {
    Path file = write("download.zip", content);
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    Reporter reporter =
        new dev.tfbundle.cli.output.Console(
            nowhere, nowhere, new Environment(Map.of(), work, "Linux"), 0);
    try (DownloadCache opened = DownloadCache.open(Disk.parent(cache()), reporter)) {
      assertThat(opened.add(file, PackageZip.read(file, ZipScanResult.of(file)), "module").file())
          .hasBinaryContent(content);
    }
    assertThat(file).doesNotExist();
    return cache().resolve("packages/" + Sha256.of(content) + ".zip");
  }

  @Test
  void anIntactZipIsNeverRenamedOver() throws IOException {
    Path held = Files.createLink(root.resolve("held"), add());
    assertThat(Files.isSameFile(held, add())).isTrue();
  }

  @Test
  void aDamagedZipIsReplaced() throws IOException {
    Files.writeString(add(), "damaged");
    assertThat(add()).hasBinaryContent(content);
  }
}
