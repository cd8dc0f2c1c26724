package dev.tfbundle.site.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RunIT extends ModuleWorkspace {
  private Outcome underBundle(String... command) throws IOException {
    return launch(
        Stream.concat(Stream.of("run", "-bundle=out.zip", "--"), Stream.of(command))
            .toArray(String[]::new));
  }

  private void packageApp(Tool tool, String... flags) throws IOException {
    config(tool.title().toLowerCase(Locale.ROOT) + " {}\nconfigurations = [\"app\"]\n");
    build(flags).succeeds();
  }

  private void packageOneProvider(Tool tool) throws IOException {
    registry.publish("acme/one", "1.0.0");
    write("app/main.tf", requiring("one", "1.0.0"));
    packageApp(tool);
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void uneditedCodeInitialisesWhateverTheUsersSetUp(Tool tool) throws IOException {
    Programs.require(tool);
    registry.publish("acme/one", "1.0.0");
    String commit = commit("inner", "v1", "main.tf", "");
    commit("tagged", "v2", "sub/main.tf", "");
    publishModuleZip(
        "outer",
        "1.0.0",
        Zips.file(
            "main.tf", calling("inner", "git::https://github.com/acme/inner.git?ref=" + commit)));
    write(
        "app/main.tf",
        requiring("one", "1.0.0")
            + calling("outer", "acme/outer/aws", "1.0.0")
            + calling("tagged", "github.com/acme/tagged//sub?ref=v2"));
    packageApp(tool);
    client(tool, "app", "init").succeeds();
    String online = read("app/.terraform.lock.hcl");
    Disk.delete(work.resolve("app/.terraform"));
    Files.delete(work.resolve("app/.terraform.lock.hcl"));
    goOffline();
    Files.createDirectory(root.resolve("home/cached"));
    Files.createDirectory(root.resolve("home/mirror"));
    cliConfig(
"""
plugin_cache_dir = "$HOME/cached"
disable_checkpoint = true
provider_installation {
  filesystem_mirror { path = "%s/home/mirror" }
}
"""
            .formatted(root));
    write(
        "app/terraform.d/plugins/"
            + tool.defaultHost()
            + "/acme/one/9.0.0/"
            + HERE
            + "/terraform-provider-one",
        "stale");
    variables.put("TF_CLI_ARGS_init", "-no-color -plugin-dir='/no where'");
    variables.put("http_proxy", "http://127.0.0.1:1");
    variables.remove("NO_PROXY");

    assertThat(underBundle(tool.toString(), "-chdir=app", "init").succeeds().err())
        .doesNotContain("Placed", "Warning");

    assertThat(read("app/.terraform.lock.hcl")).isEqualTo(online);
    assertThat(root.resolve("home/cached/" + tool.defaultHost())).isDirectory();
    underBundle(tool.toString(), "-chdir=app", "init", "-upgrade").succeeds();
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aBackendOnAnOverriddenHostGetsItsTokenAndNoFileDoes(Tool tool) throws IOException {
    Programs.require(tool);
    packageOneProvider(tool);
    List<String> seen = new CopyOnWriteArrayList<>();
    server.on(
        "/api/ping",
        exchange -> {
          seen.add(String.valueOf(exchange.getRequestHeaders().getFirst("Authorization")));
          TestServer.reply(exchange, 204, "");
        });
    String services =
        " {\n services = {\n \"tfe.v2.1\" = \""
            + server.url("/api/")
            + "\"\n \"login.v1\" = { ports = [10000, 10010] }\n }\n}\n";
    String withPort = "my-tfe.example.test:8443";
    write(
        "../home/.terraformrc",
        "host \""
            + tool.defaultHost()
            + "\""
            + services
            + "host \""
            + withPort
            + "\""
            + services
            + "credentials_helper \"absent\" {\n args = [\"a\"]\n}\n");
    write(
        "../home/.terraform.d/credentials.tfrc.json",
        "{\"credentials\":{\""
            + tool.defaultHost()
            + "\":{\"token\":\"hush-first\"},\""
            + withPort
            + "\":{\"token\":\"hush-second\"}}}");
    for (String host : List.of(tool.defaultHost().toString(), withPort)) {
      write(
          "remote/main.tf",
          "terraform {\n backend \"remote\" {\n hostname = \""
              + host
              + "\"\n organization = \"o\"\n workspaces { name = \"w\" }\n }\n}\n");
      // The test's server knows no organisation, so init gets no further than greeting it.
      underBundle(tool.toString(), "-chdir=remote", "init").fails("Error");
    }
    assertThat(seen).containsExactly("Bearer hush-first", "Bearer hush-second");
    assertThat(underBundle("sh", "-c", "cat \"$TF_CLI_CONFIG_FILE\"").succeeds().out())
        .contains("credentials_helper")
        .doesNotContain("hush");
  }

  @Test
  void anArchiveIsWarnedOfAndPlacedAndWhatIsLackingIsNamed() throws IOException {
    Programs.require(Tool.TERRAFORM);
    registry.publish("acme/one", "1.0.0");
    server.files().put("/a.zip", Zips.of(Zips.file("main.tf", "")));
    publishModuleZip(
        "outer", "1.0.0", Zips.file("main.tf", calling("inner", server.url("/a.zip"))));
    write(
        "app/main.tf",
        requiring("one", "1.0.0")
            + calling("outer", "acme/outer/aws", "1.0.0")
            + calling("direct", server.url("/a.zip")));
    write(
        "unit/terragrunt.hcl",
        "terraform {\n source = \"tfr:///acme/outer/aws?version=1.0.0\"\n}\n");
    config("configurations = [\"app\", \"unit\"]");
    build()
        .endsWith(
            0,
            "more than \"bundle serve\"",
            "Archive URLs",
            "app/main.tf:",
            "Archive URLs in Terragrunt units");
    goOffline();

    underBundle("terraform", "-chdir=app", "get").endsWith(0, "Placed 3 modules");
    assertThat(work.resolve("app/.terraform.lock.hcl")).doesNotExist();

    write("newer/main.tf", requiring("one", "2.0.0"));
    underBundle("terraform", "-chdir=newer", "init")
        .fails("- the provider registry.terraform.io/acme/one 2.0.0", "-write-missing");
    underBundle("sh", "-c", "cd newer; terraform init")
        .fails("acme/one, and took none", "-write-missing");
    write("other/main.tf", requiring("two", "1.0.0"));
    underBundle("sh", "-c", "cd other; terraform init")
        .fails("- the provider registry.terraform.io/acme/two", "-write-missing");
  }

  @Test
  void coreIsChosenKeptAndCheckedAgain() throws IOException {
    for (String version : List.of("1.5.7", "1.9.0")) {
      registry.publishCore(
          Tool.TERRAFORM,
          version,
          SampleRegistry.coreKey(),
          List.of(HERE),
          platform ->
              Zips.of(
                  Zips.program(
                      "terraform", ("#!/bin/sh\necho " + version + " \"$0\"\n").getBytes(UTF_8))));
    }
    config("terraform {\n versions = [\"1.5.7\", \"1.9.0\"]\n}\n");
    build().succeeds();
    write("old/main.tf", "terraform {\n required_version = \"< 1.6\"\n}\n");

    String newest = underBundle("terraform").succeeds().out();
    assertThat(newest).startsWith("1.9.0 ");
    assertThat(underBundle("terraform", "-chdir=old").succeeds().out()).startsWith("1.5.7 ");
    Files.writeString(Path.of(newest.strip().split(" ", 2)[1]), "#!/bin/sh\necho changed\n");
    variables.put("BUNDLE_CORE", "1.5.7");
    assertThat(launch("run", "-bundle=out.zip", "-core=1.9.0", "--", "terraform").succeeds().out())
        .isEqualTo(newest);
    variables.put("BUNDLE_CORE", "1.6.0");
    bundle("run", "-bundle=out.zip", "--", "terraform").fails("BUNDLE_CORE", "1.5.7", "1.9.0");
  }

  @Test
  void theStatusAndTheCallersLocalePassThrough() throws IOException {
    packageOneProvider(Tool.TERRAFORM);
    Outcome outcome =
        underBundle("sh", "-c", "echo \"${LC_ALL-none} $TF_CLI_CONFIG_FILE\"; exit 7")
            .endsWith(7, "");
    assertThat(outcome.out()).startsWith("none /");
    assertThat(Path.of(outcome.out().strip().split(" ", 2)[1])).doesNotExist();
    variables.put("TF_VAR_my-name", "two\nlines");
    assertThat(
            Subprocess.run(
                    launching("run", "-bundle=out.zip", "--", "env"),
                    work,
                    variables,
                    Duration.ofMinutes(1))
                .output())
        .contains("TF_VAR_my-name=two\nlines\n")
        .doesNotContain("BUNDLE_CALLER");
    variables.put("LC_ALL", "POSIX");
    assertThat(underBundle("sh", "-c", "echo $LC_ALL $#", "sh", "", "--", "-help").succeeds().out())
        .isEqualTo("POSIX 3\n");
    bundle("run", "-bundle=out.zip", "--", "no-such-program").fails("no-such-program", "PATH");
  }

  @Test
  void theServerOutlastsASignal() throws IOException {
    Programs.require(Tool.TERRAFORM);
    packageOneProvider(Tool.TERRAFORM);
    goOffline();
    // Ctrl-C reaches both processes; SIGTERM reaches only bundle.
    for (String signal : List.of("INT $PPID $$", "TERM $PPID")) {
      Disk.delete(work.resolve("app/.terraform"));
      String script =
          "trap 'terraform -chdir=app init && exit 5; exit 6' INT TERM; kill -"
              + signal
              + "; for i in $(seq 200); do sleep 0.1; done";
      run(
              work,
              launchingInterruptibly("run", "-bundle=out.zip", "--", "sh", "-c", script)
                  .toArray(String[]::new))
          .endsWith(5, "");
    }
  }
}
