package dev.tfbundle.site.test;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A hole in a bundle shows on the connected side, with every origin still running. */
@Tag("slow")
class MissingItemsTest extends OriginsWorkspace {
  @ParameterizedTest
  @EnumSource(Tool.class)
  void eachKindOfHoleIsNamedAndTheWrittenConfigFillsIt(Tool tool) throws IOException {
    write("infra/base/main.tf", requiring("one", "1.0.0"));
    bundle("package", "-tool=" + tool, "-output=out.zip", "infra").succeeds();
    Path pluginCache = Files.createDirectory(root.resolve("plugin-cache"));
    variables.put("TF_PLUGIN_CACHE_DIR", pluginCache.toString());
    List<String> names = List.copyOf(needs().keySet());
    for (int i = 0; i < names.size(); i++) {
      write("infra/r" + i + "/main.tf", needs().get(names.get(i)));
      client(tool, "infra/r" + i, "init").succeeds();
    }
    write(
        "../home/.terraformrc",
        read("../home/.terraformrc")
            + "provider_installation {\n filesystem_mirror { path = \""
            + pluginCache
            + "\" }\n}\n");
    Map<String, Sha256> before = snapshot(work.resolve("infra"));
    forgetRequests();

    List<Json> results =
        bundle("test", "-json", "-bundle=out.zip", "-write-missing=missing.hcl", "infra")
            .fails("6 of 7 root modules failed", "another round")
            .json()
            .get("configurations")
            .list();
    assertThat(results.get(0).get("result").string()).isEqualTo("passed");
    for (int i = 0; i < names.size(); i++) {
      assertThat(results.get(i + 1).get("result").string()).isEqualTo("failed");
      // Terraform wraps and shortens some addresses, so the module's own name counts too.
      assertThat(results.get(i + 1).get("reason").string())
          .containsAnyOf(names.get(i), "\"vpc\"")
          .doesNotContain(".bundle-tmp");
    }
    Outcome wrapper =
        offline(
            "out.zip",
            "for each in infra/*; do "
                + tool
                + " -chdir=$each init -backend=false || echo $each >>failed; done; exit 3",
            "-write-missing=asked.hcl");
    wrapper
        .endsWith(3, names.toArray(String[]::new))
        .endsWith(
            3,
            "- git.example.test",
            "- ssh.example.test (SSH)",
            "- files.example.test",
            "- github.com");
    assertThat(read("failed").lines()).hasSize(6);
    assertThat(read("asked.hcl").lines().skip(1))
        .isEqualTo(read("missing.hcl").lines().skip(1).toList());
    assertNoOriginWasAsked();
    Files.delete(work.resolve("infra/base/" + LockFile.NAME));
    assertThat(snapshot(work.resolve("infra"))).isEqualTo(before);

    write(
        "../home/.terraformrc",
        read("../home/.terraformrc").replaceFirst("(?s)provider_installation.*", ""));
    bundle("package", "-output=more.zip", "missing.hcl").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    bundle("install", "more.zip", "site").succeeds();
    forgetRequests();
    assertThat(bundle("test", "-bundle=site", "infra").succeeds().out())
        .contains("from PATH was used", "7 root modules: 7 passed, 0 failed, 0 skipped.");
    assertNoOriginWasAsked();
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aWholeBundlePassesWithTheCommandThatPackagePrints(Tool tool) throws IOException {
    String version = Programs.version(tool);
    registry.publishCore(
        tool, version, SampleRegistry.coreKey(), List.of(HERE), platform -> Programs.zipped(tool));
    write("infra/app/main.tf", String.join("", needs().values()));
    write("infra/sandbox/main.tf", "broken {");
    String printed =
        packageDirectory("infra", "-tool=" + tool, "-core-version=" + version, "-exclude=sandbox")
            .succeeds()
            .err();
    String command = "test -bundle=out.zip -exclude=sandbox infra";
    assertThat(printed).endsWith("bundle " + command + "\n");
    forgetRequests();

    assertThat(bundle(command.split(" ", -1)).succeeds().out())
        .isEqualTo("1 root module: 1 passed, 0 failed, 0 skipped.\n");
    assertThat(Disk.children(work.resolve("infra/app"))).hasSize(1);
    bundle("run", "-offline", "-bundle=out.zip", "--", tool.toString(), "-chdir=infra/app", "get")
        .endsWith(0, "No download from outside the bundle was attempted");
    assertThat(Disk.children(work.resolve("infra/app"))).hasSize(1);
    assertNoOriginWasAsked();
  }

  @Test
  void aProviderThatOnlyTheStateNamesIsAskedFor() throws IOException {
    Programs.require(Tool.TERRAFORM);
    write("app/main.tf", requiring("one", "1.0.0"));
    write(
        "app/terraform.tfstate",
        """
        {"version": 4, "terraform_version": "1.5.7", "serial": 1, "lineage": "l", "resources": [
          {"mode": "managed", "type": "two_thing", "name": "a",
           "provider": "provider[\\"registry.terraform.io/acme/two\\"]",
           "instances": [{"schema_version": 0, "attributes": {}}]}]}
        """);
    packageDirectory("app").succeeds();
    assertThat(
            bundle("test", "-bundle=out.zip", "-write-missing=tested.hcl", "app")
                .fails("1 of 1")
                .out())
        .contains("acme/two");
    bundle(
            "run",
            "-bundle=out.zip",
            "-write-missing=ran.hcl",
            "--",
            "sh",
            "-c",
            "cd app; terraform init >../log 2>&1")
        .fails("the provider registry.terraform.io/acme/two", "Wrote ran.hcl");
    for (String config : List.of("tested.hcl", "ran.hcl")) {
      assertThat(bundle("plan", "-json", config).packages()).containsExactly("two 1.0.0");
    }
  }

  @Test
  void whatCannotBeBlockedIsReportedAndDoesNotPass() throws IOException {
    Programs.require(Tool.TERRAFORM);
    write("infra/base/main.tf", requiring("one", "1.0.0"));
    packageDirectory("infra").succeeds();
    write("infra/file/main.tf", calling("m", "git::file://" + root + "/repos/net.git"));
    write("infra/loopback/main.tf", calling("m", server.url("/a.zip")));
    write("infra/unit/terragrunt.hcl", "");
    Files.createDirectory(work.resolve("infra/unit/.terragrunt-cache"));

    offline("out.zip", "true")
        .endsWith(
            0, "net.git is on this machine", "a.zip is on this machine", "earlier for infra/unit");
    assertThat(bundle("test", "-bundle=out.zip", "infra").fails("2 of 4").out())
        .contains(
            "net.git, which init took from this machine",
            "a.zip, which init took from this machine");
  }
}
