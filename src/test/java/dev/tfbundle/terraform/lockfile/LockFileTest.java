package dev.tfbundle.terraform.lockfile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.HclCases;
import dev.tfbundle.testing.SharedData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockFileTest {
  @Test
  void everyRealLockFileIsWrittenBackUnchanged() throws IOException {
    List<Path> files = Disk.children(SharedData.path("data/locks"));
    assertThat(files).isNotEmpty();
    for (Path file : files) {
      Tool tool = Disk.name(file).startsWith("tofu-") ? Tool.OPENTOFU : Tool.TERRAFORM;
      assertThat(LockFile.parse(SourceFile.read(file, "lock")).render(tool))
          .as(file.toString())
          .isEqualTo(Files.readString(file).replace("\r\n", "\n"));
    }
  }

  @Test
  void aTruncatedFileIsAnErrorWithItsPlace() {
    SourceFile file = SourceFile.read(HclCases.path("bad-truncated.lock.hcl"), "lock");
    assertThatThrownBy(() -> LockFile.parse(file))
        .hasMessageStartingWith("lock:3:12: This is never closed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          provider "acme/one" { version = "1.0.0" }           | must be written as "registry.terraform.io/acme/one"
          provider "a.example/b/c" { verison = "1.0.0" }      | Did you mean "version"?
          provider "a.example/b/c" {}                         | has no "version"
          """)
  void faultsAreNamed(String text, String message) {
    assertThatThrownBy(() -> LockFile.parse(new SourceFile("lock", text, false)))
        .hasMessageContaining(message);
  }
}
