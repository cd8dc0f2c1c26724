package dev.tfbundle.site.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Containers with a read-only /tmp or no home, in namespaces of the test's own. */
class TemporaryFilesIT extends Workspace {
  @BeforeEach
  void buildBundle() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    config("terraform { version = \"1.5.7\" }");
    build().succeeds();
  }

  @Test
  void tmpdirIsUsedAndAnUnwritableOneIsExplained() throws IOException {
    variables.put("TMPDIR", Files.createDirectory(root.resolve("own tmp")).toString());

    assertThat(
            launch("run", "-bundle=out.zip", "--", "printenv", "TF_CLI_CONFIG_FILE")
                .succeeds()
                .out())
        .startsWith(variables.get("TMPDIR"));
    assertThat(root.resolve("own tmp")).isEmptyDirectory();
    inMountNamespace("mount -t tmpfs -o ro none \"$TMPDIR\"; bundle run -bundle=out.zip -- true")
        .fails("own tmp", "Set TMPDIR");
  }

  @Test
  void aUserWithNoHomeGetsNoFolderNamedAfterAQuestionMark() throws IOException {
    variables.remove("HOME");
    // This is what Java says of a user that the system has no record of.
    variables.put("BUNDLE_JAVA_OPTS", "-Duser.home=?");
    List<Path> before = Disk.children(work);

    assertThat(launch("run", "-bundle=out.zip", "--", "terraform").succeeds().out())
        .startsWith("sample terraform 1.5.7");
    launch(buildArguments()).fails("HOME is not set", "-cache-dir");

    assertThat(Disk.children(work)).isEqualTo(before);
  }
}
