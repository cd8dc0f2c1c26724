package dev.tfbundle.site.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BundleTestIT extends ModuleWorkspace {
  @BeforeEach
  void publish() throws IOException {
    Programs.require(Tool.TERRAFORM);
    registry.publish("acme/one", "1.0.0", "1.1.0");
    write("infra/app/main.tf", requiring("one", ">= 1"));
  }

  private Outcome test(String... more) {
    return bundle(
        Stream.concat(Stream.of("test", "-bundle=out.zip"), Stream.of(more))
            .toArray(String[]::new));
  }

  /** A core that runs this script in place of init. */
  private void publishScript(String version, String script) {
    registry.publishCore(
        Tool.TERRAFORM,
        version,
        SampleRegistry.coreKey(),
        List.of(HERE),
        platform ->
            Zips.of(Zips.program("terraform", ("#!/bin/sh\n" + script + "\n").getBytes(UTF_8))));
  }

  @Test
  void aLockFileIsHonouredEvenOneFromAMac() throws IOException {
    write("infra/app/main.tf", requiring("one", "1.0.0"));
    client(Tool.TERRAFORM, "infra/app", "providers", "lock", "-platform=darwin_arm64").succeeds();
    write("infra/app/main.tf", requiring("one", ">= 1"));
    String lock = read("infra/app/" + LockFile.NAME);
    packageDirectory("infra").succeeds();
    test("infra").succeeds();
    assertThat(read("infra/app/" + LockFile.NAME)).isEqualTo(lock);

    String otherZips = lock.replaceAll("zh:.{8}", "zh:00000000");
    for (String wrong : List.of(otherZips, otherZips.replaceAll(".*h1:.*\n", ""))) {
      write("infra/app/" + LockFile.NAME, wrong);
      assertThat(test("infra").fails("failed").out()).contains("checksums");
    }
    write("infra/app/" + LockFile.NAME, lock.replace("1.0.0", "1.1.0"));
    assertThat(test("infra").fails("acme/one 1.1.0").out()).contains("FAILED infra/app");
  }

  @Test
  void localModulesAreFoundThroughLinksAndNoRemoteStateIsRead() throws IOException {
    write("../shared/real/net/main.tf", calling("sibling", "../base"));
    write("../shared/real/base/main.tf", requiring("one", "1.0.0"));
    Files.createSymbolicLink(work.resolve("lib"), root.resolve("shared/real/net"));
    server.on("/state", exchange -> TestServer.reply(exchange, 404, ""));
    write(
        "infra/app/main.tf",
        calling("m", "../../lib")
            + "terraform {\n backend \"http\" { address = \""
            + server.url("/state")
            + "\" }\n}\n");
    packageDirectory("infra").succeeds();
    client(Tool.TERRAFORM, "infra/app", "init").succeeds();
    variables.put("TF_CLI_ARGS_init", "-backend-config=absent.hcl -no-such-flag");
    server.forgetRequests();

    test("infra").succeeds();
    assertThat(server.requests(".*")).isEmpty();
  }

  @Test
  void whatCannotRunIsSkippedAndNeverPassed() throws IOException {
    write("infra/unit/terragrunt.hcl", "");
    write("infra/stack/a.tfcomponent.hcl", "");
    write("infra/examples/broken/main.tf", "broken {");
    packageDirectory("infra", "-platform=" + HERE + ",windows_amd64").succeeds();
    assertThat(test("infra").succeeds().out())
        .contains(
            "SKIPPED infra/unit",
            "run -offline",
            "SKIPPED infra/stack",
            "windows_amd64 cannot run here",
            "1 passed, 0 failed, 3 skipped");
    assertThat(
            test("-json", "-exclude=app", "infra")
                .fails("No root module was tested")
                .json()
                .get("ok")
                .isTrue())
        .isFalse();

    packageDirectory("infra", "-platform=windows_amd64").endsWith(0, "add -platform=" + HERE);
    test("infra").fails("-platform=" + HERE);
  }

  @Test
  void eachRootModuleGetsItsOwnCoreAndFailuresAreGrouped() throws IOException {
    publishScript(
        "1.5.7",
        "printf '\\n"
            + "Error: Too old\\n"
            + "\\n"
            + "  on main.tf line 1:\\n"
            + "   1: secret\\n"
            + "\\n"
            + "It is\\n"
            + "1.5.7.\\n"
            + "' >&2; exit 1");
    publishScript("1.9.0", "true");
    for (String name : List.of("a", "b")) {
      write("infra/" + name + "/main.tf", "terraform { required_version = \"< 1.6\" }");
    }
    packageDirectory("infra", "-core-version=auto").succeeds();
    assertThat(test("infra").fails("2 of 3").out())
        .startsWith("FAILED infra/a: Too old: It is 1.5.7.\nFAILED infra/b: the same.\n");
    assertThat(
            test("-json", "infra")
                .json()
                .get("configurations")
                .list(each -> each.get("core").string()))
        .containsExactly("1.5.7", "1.9.0", "1.5.7");
    test("-core=1.9.0", "infra").succeeds();
    test("-core=1.4.0", "infra").fails("no such core");
  }

  @ParameterizedTest
  @ValueSource(strings = {"INT", "TERM"})
  void aSignalEndsItsChildrenAndLeavesNothing(String signal) throws Exception {
    publishScript(
        "1.9.0",
        "echo $$ >" + root + "/pid.tmp; mv " + root + "/pid.tmp " + root + "/pid; exec sleep 600");
    packageDirectory("infra", "-core-version=1.9.0").succeeds();
    Path temporary = Files.createDirectory(root.resolve("tmp"));
    variables.put("BUNDLE_JAVA_OPTS", "-Djava.io.tmpdir=" + temporary);

    Process test = start(launchingInterruptibly("test", "-bundle=out.zip", "infra"));
    await(() -> Files.exists(root.resolve("pid")) || !test.isAlive());
    run(work, "sh", "-c", "kill -" + signal + " " + test.pid()).succeeds();
    assertThat(test.waitFor()).isEqualTo(signal.equals("INT") ? 130 : 143);
    assertThat(ProcessHandle.of(Long.parseLong(read("../pid").strip()))).isEmpty();
    assertThat(temporary).isEmptyDirectory();
    assertThat(read("../processes.log")).doesNotContain("passed", "Exception");
  }
}
