package dev.tfbundle.format.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ActivationTest extends Workspace {
  private void installCores(String platforms, String... versions) throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    for (String version : versions) {
      registry.publishCore(Tool.TERRAFORM, version);
      build("-core-version=" + version, "-platform=" + platforms).succeeds();
      bundle("install", "out.zip", "the site's").succeeds();
    }
    variables.put("SCRIPT", work.resolve("the site's/activate.sh").toString());
  }

  private Outcome shell(String shell, String script) throws IOException {
    return run(work, Programs.require(shell), "-euc", script).succeeds();
  }

  @ParameterizedTest
  @CsvSource({"sh,''", "bash,''", "sh,',windows_amd64'", "bash,',windows_amd64'"})
  void theCoreIsChosenAgainAndAgain(String shell, String otherPlatform) throws IOException {
    installCores(HERE + otherPlatform, "1.5.7", "1.11.4", "1.9.0");
    String out =
        shell(
                shell,
                """
                . "$SCRIPT"; terraform
                for BUNDLE_CORE in 1.5.7 1.11.4 v1.9.0 1.5.7 ''; do . "$SCRIPT"; terraform; done
                echo "$TF_CLI_ARGS_init"
                """)
            .out();
    assertThat(out.lines().limit(6).map(line -> line.split(" ", -1)[2]))
        .containsExactly("1.11.4", "1.5.7", "1.11.4", "1.9.0", "1.5.7", "1.11.4");
    assertThat(out)
        .containsOnlyOnce("-plugin-dir")
        .endsWith("/plugins'\n")
        .doesNotContain("windows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sh", "bash"})
  void anUnknownCoreListsThoseThereAreAndChangesNothing(String shell) throws IOException {
    installCores(HERE, "1.5.7", "1.11.4");
    Outcome outcome =
        shell(
            shell,
            """
            BUNDLE_CORE=1.5.7; . "$SCRIPT"; before=$(env); set +e
            for BUNDLE_CORE in 1.5 1.0.0 '*' ../..; do . "$SCRIPT" || echo refused; done
            [ "$before" = "$(env)" ] && terraform
            """);
    assertThat(outcome.out())
        .isEqualTo("refused\n".repeat(4) + "sample terraform 1.5.7 " + HERE + "\n");
    assertThat(outcome.err().lines())
        .hasSize(4)
        .allMatch(line -> line.endsWith("It has: 1.5.7, 1.11.4."));
  }

  @Test
  @Tag("slow")
  void bothToolsWorkInOneShellInEitherOrder() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    for (Tool tool : Tool.values()) {
      String version = Programs.version(tool);
      registry.publishCore(
          tool,
          version,
          SampleRegistry.coreKey(),
          List.of(HERE),
          platform -> Programs.zipped(tool));
      build("-tool=" + tool, "-core-version=" + version).succeeds();
      bundle("install", "out.zip", tool.toString()).succeeds();
    }
    server.close();
    variables.put("TF_CLI_ARGS_init", "-no-color");
    write("app/main.tf", requiring("one", "1.0.0"));
    for (String shell : List.of("sh", "bash")) {
      for (String order : List.of("terraform tofu", "tofu terraform", "tofu terraform tofu")) {
        String out =
            shell(
                    shell,
                    "for tool in "
                        + order
                        + "; do . ./$tool/activate.sh; done\n"
                        + """
                        cd app
                        for tool in terraform tofu; do rm -rf .terraform*; command -v $tool; $tool init; done
                        echo "$TF_CLI_ARGS_init"
                        """)
                .out();
        assertThat(out.lines().filter(line -> line.contains("Installed acme/one v1.0.0")))
            .hasSize(2);
        assertThat(out.lines())
            .contains(
                work.resolve("terraform/terraform").toString(),
                work.resolve("tofu/tofu").toString());
        assertThat(out).containsPattern("\n-no-color( -plugin-dir='[^']*'){2}\n");
      }
    }
  }

  @Test
  void theFlagThatAnOlderScriptSetIsReplaced() throws IOException {
    installCores(HERE, "1.5.7");
    variables.put("BUNDLE_INIT_FLAG", "-plugin-dir='/old'");
    variables.put("TF_CLI_ARGS_init", "-plugin-dir='/old' -upgrade");
    assertThat(shell("sh", ". \"$SCRIPT\"; echo \"$TF_CLI_ARGS_init\"").out())
        .startsWith("-upgrade -plugin-dir=")
        .doesNotContain("/old");
  }

  @Test
  void everyReleasedScriptIsKnownByItsOwnName() throws IOException {
    try (BundleFiles old = BundleFiles.open(Path.of("src/test/resources/format-1/unpacked.zip"))) {
      for (String name : ActivationScripts.NAMES) {
        for (byte[] script :
            List.of(old.read(name, Limits.DOCUMENT_BYTES), ActivationScripts.current(name))) {
          assertThat(
                  ActivationScripts.NAMES.stream()
                      .filter(each -> ActivationScripts.isReleased(each, Sha256.of(script))))
              .containsExactly(name);
        }
        assertThat(ActivationScripts.isReleased(name, Sha256.of("echo"))).isFalse();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sh", "bash"})
  void aCoreThatCannotRunIsAnErrorAndChangesNothing(String shell) throws IOException {
    installCores(HERE, "1.5.7", "1.11.4");
    String script =
        "before=$(env); set +e; . \"$SCRIPT\" || echo refused; [ \"$before\" = \"$(env)\" ]";
    Path core = work.resolve("the site's/terraform");

    Disk.setMode(core, false);
    assertThat(shell(shell, script).endsWith(0, "terraform cannot be run", "noexec").out())
        .isEqualTo("refused\n");
    Files.delete(core);
    assertThat(shell(shell, script).endsWith(0, "terraform is missing").out())
        .isEqualTo("refused\n");
    assertThat(shell(shell, "BUNDLE_CORE=1.5.7; . \"$SCRIPT\"; terraform").out()).contains("1.5.7");

    variables.put("SCRIPT", Files.move(core.getParent(), work.resolve("a:b")) + "/activate.sh");
    assertThat(shell(shell, script).endsWith(0, "colon").out()).isEqualTo("refused\n");
  }
}
