package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SettingsTest extends Workspace {
  @Test
  void aSecondCoreBlockIsWarnedOf() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.9.0");
    config("terraform { version = \"1.5.7\" }\nterraform { version = \"1.9.0\" }");
    Outcome outcome = plan();
    assertThat(outcome.packages()).containsExactly("terraform 1.9.0");
    assertThat(outcome.err()).contains("versions = [\"1.5.7\", \"1.9.0\"]");
  }

  @Test
  void theCoreAndCopiesFlagsAreChecked() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.9.0");
    config("terraform { version = \"1.5.7\" }");
    assertThat(plan("-core-version=>= 1.6, < 2", "-module-copies=false").packages())
        .containsExactly("terraform 1.9.0");
    plan("-core-version=1.9.0,x").endsWith(2, "-core-version");
    plan("-module-copies=maybe").endsWith(2, "-module-copies");
  }
}
