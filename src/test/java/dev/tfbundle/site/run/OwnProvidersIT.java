package dev.tfbundle.site.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code run} adds the bundle's providers to the user's own sources. */
@Tag("slow")
class OwnProvidersIT extends ModuleWorkspace {
  private void packageOne(Tool tool) throws IOException {
    Programs.require(tool);
    registry.publish("acme/one", "1.0.0");
    write("app/main.tf", requiring("one", ">= 1"));
    packageDirectory("app", "-tool=" + tool).succeeds();
  }

  private Outcome underBundle(String... arguments) throws IOException {
    return launch(
        Stream.concat(Stream.of("run", "-bundle=out.zip"), Stream.of(arguments))
            .toArray(String[]::new));
  }

  /** The mirror has a provider of its own, and a newer version of the bundled one. */
  private void setUpMirror(Tool tool, String kind) throws IOException {
    for (String type : List.of("one", "two")) {
      String provider = tool.defaultHost() + "/acme/" + type;
      String program = "terraform-provider-" + type;
      write(
          (kind.equals("implied") ? "../home/.terraform.d/plugins/" : "../mirror/")
              + provider
              + "/9.0.0/"
              + HERE
              + "/"
              + program,
          "own");
      server.put("/mirror/" + provider + "/index.json", "{\"versions\":{\"9.0.0\":{}}}");
      server.put(
          "/mirror/" + provider + "/9.0.0.json",
          "{\"archives\":{\"" + HERE + "\":{\"url\":\"a.zip\"}}}");
      server
          .files()
          .put(
              "/mirror/" + provider + "/a.zip",
              Zips.of(Zips.program(program, SampleRegistry.script("own"))));
    }
    String method =
        kind.equals("network_mirror")
            ? "url = \"" + server.url("/mirror/") + "\""
            : "path = \"" + root.resolve("mirror") + "\"";
    cliConfig(
        kind.equals("implied")
            ? ""
            : "provider_installation {\n" + kind + " {\n" + method + "\n}\n}\n");
  }

  @ParameterizedTest
  @CsvSource({
    "TERRAFORM,filesystem_mirror",
    "TERRAFORM,network_mirror",
    "TERRAFORM,implied",
    "OPENTOFU,network_mirror",
    "OPENTOFU,implied"
  })
  void aMirrorSuppliesOnlyWhatTheBundleLacks(Tool tool, String kind) throws IOException {
    packageOne(tool);
    setUpMirror(tool, kind);
    write("app/two.tf", calling("two", "./two"));
    write("app/two/main.tf", requiring("two", ">= 1"));

    Outcome init = underBundle("--", tool.toString(), "-chdir=app", "init", "-no-color").succeeds();

    assertThat(init.out()).contains("acme/one v1.0.0", "acme/two v9.0.0");
    assertThat(init.err()).doesNotContain("lacks");
    underBundle("-offline", "--", tool.toString(), "-chdir=app", "init").fails("acme/two");
    assertThat(launch("test", "-bundle=out.zip", "app").fails("").out()).contains("acme/two");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aDevelopmentOverrideRunsInPlaceOfTheRelease(Tool tool) throws IOException {
    packageOne(tool);
    Disk.setMode(
        write("../dev/terraform-provider-one", "#!/bin/sh\ntouch '" + root + "/ran'\n"), true);
    cliConfig(
        "provider_installation {\n dev_overrides {\n \"acme/one\" = \""
            + root
            + "/dev\"\n }\n direct {}\n}\n");
    write("app/use.tf", "resource \"one_thing\" \"a\" {}\n");

    // The stand-in does not speak the plugin protocol, so this fails once it has been started.
    underBundle("--", tool.toString(), "-chdir=app", "validate").fails("Error");

    assertThat(root.resolve("ran")).exists();
  }

  @Test
  void anInHouseProviderAndABackendShareTheEnterpriseHost() throws IOException {
    Programs.require(Tool.TERRAFORM);
    String host = server.host();
    write(
        ".plugins/" + host + "/ops/own/1.0.0/" + HERE + "/terraform-provider-own",
        SampleRegistry.script("own"));
    write(
        "app/main.tf",
        "terraform {\n required_providers {\n own = { source = \""
            + host
            + "/ops/own\" }\n }\n}\n");
    packageDirectory("app").succeeds();
    write(
        "remote/main.tf",
        "terraform {\n backend \"remote\" {\n hostname = \""
            + host
            + "\"\n token = \"t\"\n organization = \"o\"\n workspaces { name = \"w\" }\n }\n}\n");
    server.on("/api/v2/ping", exchange -> TestServer.reply(exchange, 204, ""));

    underBundle("--", "terraform", "-chdir=app", "init").succeeds();
    // The test's server knows no organisation, so init gets no further than asking for it.
    underBundle("--", "terraform", "-chdir=remote", "init").fails("Error");

    assertThat(server.requests("/api/v2/organizations/o/.*")).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource({"TERRAFORM,OPENTOFU", "OPENTOFU,TERRAFORM"})
  void theOtherToolIsToldWhatTheBundleIsFor(Tool bundled, Tool used) throws IOException {
    Programs.require(used);
    packageOne(bundled);
    goOffline();

    underBundle("--", used.toString(), "-chdir=app", "init")
        .fails("This bundle is for " + bundled.title());
  }

  @Test
  void aConfigFileThatIsADirectoryOnlyWarns() throws IOException {
    packageOne(Tool.TERRAFORM);
    Files.delete(root.resolve("home/.terraformrc"));
    Files.createDirectory(root.resolve("home/.terraformrc"));

    underBundle("--", "terraform", "-chdir=app", "init").endsWith(0, "Warning", ".terraformrc");
  }

  @Test
  void argumentsArriveAsTypedAndTheUpdateCheckIsOff() throws IOException {
    packageOne(Tool.TERRAFORM);
    variables.remove("CHECKPOINT_DISABLE");

    assertThat(underBundle("echo", "--dry-run", "--bundle=x", "-help", "--").succeeds().out())
        .isEqualTo("--dry-run --bundle=x -help --\n");
    assertThat(underBundle("sh", "-c", "echo $CHECKPOINT_DISABLE").succeeds().out())
        .isEqualTo("1\n");
    bundle("install", "out.zip", "site").succeeds();
    assertThat(
            run(work, "sh", "-ec", "cd site; . ./activate.sh; printenv CHECKPOINT_DISABLE")
                .succeeds()
                .out())
        .isEqualTo("1\n");
  }
}
