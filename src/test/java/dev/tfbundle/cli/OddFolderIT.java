package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Test;

class OddFolderIT extends Workspace {
  @Test
  void aReleaseRunsFromAFolderWhoseNameEndsInAnExclamationMark() throws IOException {
    registry.publish("acme/one", "1.0.0");
    config("providers { one = { source = \"acme/${lower(\"ONE\")}\", versions = [\"1.0.0\"] } }");
    FileUtils.copyDirectory(Path.of("target/stage").toFile(), root.resolve("new!").toFile());
    variables.put("BUNDLE_NO_CDS", "1");

    Outcome plan = run(work, "sh", "../new!/bin/bundle", "plan", "-json", "bundle.hcl");

    assertThat(plan.packages()).containsExactly("one 1.0.0");
    assertThat(plan.err()).isEmpty();
  }
}
