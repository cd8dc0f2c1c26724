package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PowerShellSplitFlagTest extends Workspace {
  @ParameterizedTest
  @CsvSource({
    "package -core-version=1 .11.4 infra, -core-version=1.11.4",
    "plan -core-version=1 .11.4, -core-version=1.11.4",
    "package bundle.hcl -output=out .zip, -output=out.zip",
    "package -plugin-dir= .plugins bundle.hcl, -plugin-dir=.plugins",
    "lock -bundle=b .zip, -bundle=b.zip",
    "install b.zip site -key=builder .asc, -key=builder.asc",
    "package -var=token=hunter2 .x bundle.hcl, -var=VALUE"
  })
  void thePiecesAreRecognised(String line, String quoted) {
    assertThat(bundle(line.split(" ")).endsWith(2, "PowerShell", "'" + quoted + "'").err())
        .doesNotContain("hunter2");
  }

  @Test
  void aPathThatStartsWithADotIsStillAPath() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    write(".hidden.hcl", read("bundle.hcl"));
    bundle("package", "-output=out.zip", "-os=linux", ".hidden.hcl").succeeds();
    bundle("install", "out.zip", "-require-signed=true", ".site").succeeds();
    assertThat(bundle("package", "-os=linux", "./typo.hcl").fails("no such file").err())
        .doesNotContain("PowerShell");
  }
}
