package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RealClientsTest extends Workspace {
  private static final String ROOT_MODULE =
      """
      terraform {
        required_providers {
          one  = { source = "acme/one", version = "~> 2.0" }
          dirs = { source = "acme/dirs", version = ">= 1" }
        }
      }
      """;
  private static final String PROVIDERS =
      "providers {\n"
          + " one = { source = \"acme/one\", versions = [\"~> 1.0\", \"~> 2.0\"] }\n"
          + " dirs = { source = \"acme/dirs\", versions = [\">= 1\"] }\n"
          + "}\n";

  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    registry
        .release("acme/dirs", "1.0.0")
        .with(Zips.file("docs/", ""), Zips.file("docs/a.txt", "a\n"))
        .publish();
    write("app/main.tf", ROOT_MODULE);
    config(PROVIDERS);
  }

  @ParameterizedTest
  @CsvSource({
    "TERRAFORM,unpacked,bash",
    "TERRAFORM,packed,sh",
    "OPENTOFU,unpacked,sh",
    "OPENTOFU,packed,bash"
  })
  void theBundledCoreInitialisesWithTheRegistryStopped(Tool tool, String layout, String shell)
      throws IOException {
    String version = Programs.version(tool);
    registry.publishCore(
        tool, version, SampleRegistry.coreKey(), List.of(HERE), platform -> Programs.zipped(tool));
    build("-layout=" + layout, "-tool=" + tool, "-core-version=" + version).succeeds();
    server.close();
    Path extracted = work.resolve("far side's $bundle");
    run(work, Programs.require("unzip"), "-q", "out.zip", "-d", extracted.toString()).succeeds();
    Files.copy(extracted.resolve(LockFile.NAME), work.resolve("app/" + LockFile.NAME));
    variables.put("TF_CLI_ARGS_init", "-no-color");
    // "providers" checks the installed packages against the lock file, as every later command does.
    Outcome outcome =
        run(
                work.resolve("app"),
                Programs.require(shell),
                "-euc",
                ". \"$1/activate.sh\"; . \"$1/activate.sh\"; command -v $2; $2 init"
                    + " -lockfile=readonly; $2 providers; $2 state list 2>&1 || true",
                "-",
                extracted.toString(),
                tool.toString())
            .succeeds();
    assertThat(outcome.out())
        .startsWith(extracted.resolve(tool.toString()) + "\n")
        .contains("Installed acme/one v2.0.0", "Installed acme/dirs v1.0.0")
        .doesNotContain("Warning", "checksums");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void activateFindsThisPlatformsCoreAndReplacesAnEarlierBundle(Tool tool) throws IOException {
    registry.publishCore(tool, "1.6.2");
    build("-tool=" + tool, "-core-version=1.6.2", "-platform=windows_amd64," + HERE).succeeds();
    Zips.extract(out(), work.resolve("a"));
    Zips.extract(out(), work.resolve("b"));
    assertThat(
            run(
                    work,
                    "sh",
                    "-c",
                    "TF_CLI_ARGS_init=-upgrade; . a/activate.sh; . b/activate.sh; "
                        + tool
                        + "; echo \"$TF_CLI_ARGS_init\"")
                .succeeds()
                .out())
        .isEqualTo(
            "sample "
                + tool
                + " 1.6.2 "
                + HERE
                + "\n-upgrade -plugin-dir='"
                + work.resolve("b/plugins")
                + "'\n");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void theLockFileEqualsThatOfProvidersLock(Tool tool) throws IOException {
    String[] platforms = {
      "-platform=linux_amd64", "-platform=darwin_arm64", "-platform=windows_amd64"
    };
    client(tool, "app", "providers", "lock", platforms[0], platforms[1], platforms[2]).succeeds();
    build("-tool=" + tool, platforms[0], platforms[1], platforms[2]).succeeds();
    assertThat(Zips.text(out(), LockFile.NAME)).isEqualTo(read("app/" + LockFile.NAME));
  }

  @Test
  void thePackedLayoutEqualsThatOfProvidersMirror() throws IOException {
    client(Tool.TERRAFORM, "app", "providers", "mirror", "../theirs").succeeds();
    config(PROVIDERS.replace("\"~> 1.0\", ", ""));
    build("-layout=packed").succeeds();
    assertThat(snapshot(Zips.extract(out(), work.resolve("ours")).resolve("plugins")))
        .isEqualTo(snapshot(work.resolve("theirs")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.1",
        "= 2",
        "!= 3",
        "> 1, < 2",
        "<= 1",
        "~> 1",
        "~> 2",
        "~> 2.0",
        "~> 1.2",
        "~> 1.2.3",
        "~>0",
        "~> 0.1.0",
        "1.0.0",
        ">= 1.0.0-beta, < 1.2",
        ">= 0",
        "< 1.0.0",
        "1.0.0-beta",
        "1.0.0-beta, >= 0.1",
        "1.0.0-beta, >= 1.0.0",
        "2.0.0-rc1, ~> 1.2",
        "~> 4.0",
        "> 3",
        "2.5.0",
        "2.5.0+a",
        ">= 2.5.0, < 3",
        "!= 3.0.0, != 2.5.0",
        ">=  1",
        "v1.0.0",
        "~>6, >=5.49",
        ">=1.2, ~>1, != 1.10"
      })
  void aConstraintSelectsWhatInitSelects(String constraint) throws IOException {
    for (String version :
        List.of(
            "0.1.0",
            "0.1.5",
            "0.9.0",
            "1.0.0-beta",
            "1.2.3",
            "1.2.9",
            "1.3.0",
            "1.10.0",
            "2.0.0-rc1",
            "2.5.0+a",
            "3.0.0",
            "4.0.0-rc1")) {
      registry.release("acme/one", version).platforms(HERE).publish();
    }
    write("app/main.tf", requiring("one", constraint));
    configOfOne(constraint);
    if (client(Tool.TERRAFORM, "app", "init").status() == 0) {
      build().succeeds();
      assertThat(Zips.text(out(), LockFile.NAME)).isEqualTo(read("app/" + LockFile.NAME));
    } else {
      assertThat(build().fails("bundle.hcl:1:").err())
          .containsAnyOf("No version in its registry matches", "not a valid version constraint");
    }
  }
}
