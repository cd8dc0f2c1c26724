package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class OldNameIT extends Workspace {
  @Test
  void onlyTheOldNamePrintsTheOldLines() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    String old =
        Files.createSymbolicLink(root.resolve("terraform-bundle"), Path.of(LAUNCHER)).toString();
    assertThat(run(work, "sh", old, "package", "-output=out.zip", "bundle.hcl").succeeds().out())
        .startsWith("Creating out.zip ...\n")
        .endsWith("\nAll done!\n");
    assertThat(run(work, "sh", old, "package", "-json", "bundle.hcl").succeeds().out())
        .startsWith("{")
        .doesNotContain("Creating", "All done!");
    assertThat(run(work, "sh", old, "package", "missing.hcl").fails("missing").out()).isEmpty();
    assertThat(launch("package", "bundle.hcl").succeeds().out())
        .doesNotContain("Creating", "All done!");
  }
}
