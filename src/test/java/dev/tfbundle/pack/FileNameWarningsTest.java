package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class FileNameWarningsTest extends ModuleWorkspace {
  @Test
  void onlyATargetThatCannotHoldANameIsWarnedOf() throws IOException {
    publishModuleZip(
        "net",
        "1.0.0",
        Zips.file("main.tf", ""),
        Zips.file("README.md", "a"),
        Zips.file("readme.md", "b"),
        Zips.file("aux.tf", ""));
    write("app/main.tf", calling("net", "acme/net/aws", "1.0.0"));

    packageDirectory("app", "-platform=windows_amd64")
        .endsWith(0, "Windows cannot hold", "acme/net/aws", "readme.md", "aux.tf");
    assertThat(packageDirectory("app", "-platform=darwin_arm64").succeeds().err())
        .contains("macOS cannot hold", "readme.md")
        .doesNotContain("aux.tf");
    assertThat(packageDirectory("app", "-platform=linux_amd64").succeeds().err())
        .doesNotContain("cannot hold");
  }
}
