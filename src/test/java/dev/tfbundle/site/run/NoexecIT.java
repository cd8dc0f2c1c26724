package dev.tfbundle.site.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real noexec mounts, in a mount namespace of the test's own. */
class NoexecIT extends Workspace {
  @BeforeEach
  void buildBundle() throws IOException {
    Files.createDirectory(root.resolve("noexec"));

    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    config("terraform { version = \"1.5.7\" }");
    build().succeeds();
    Disk.setMode(write("../bin/terraform", SampleRegistry.script("the host has its own")), true);
    variables.put("PATH", root.resolve("bin") + ":" + variables.get("PATH"));
    variables.put("BUNDLE_CACHE_DIR", root.resolve("noexec/cache").toString());
  }

  private Outcome mounted(String script) throws IOException {
    return inMountNamespace("mount -t tmpfs -o noexec none ../noexec; " + script);
  }

  @Test
  void theChosenCoreRunsFromTheTemporaryDirectoryOrNoneDoes() throws IOException {
    String command = "bundle run -bundle=out.zip -core=1.5.7 -- terraform version";
    assertThat(mounted(command).endsWith(0, "Set BUNDLE_CACHE_DIR").out())
        .startsWith("sample terraform 1.5.7");

    variables.put("BUNDLE_JAVA_OPTS", "-Djava.io.tmpdir=" + root.resolve("noexec"));
    assertThat(mounted(command).fails("noexec", "Set BUNDLE_CACHE_DIR").out()).isEmpty();
  }

  @Test
  void activationRefusesADirectoryWhereCoreCannotRun() throws IOException {
    assertThat(
            mounted(
                    "bundle install out.zip ../noexec/site >/dev/null; ."
                        + " ../noexec/site/activate.sh; terraform")
                .fails("cannot be run", "noexec")
                .out())
        .isEmpty();
  }
}
