package dev.tfbundle.pack.remotemodules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveModulesTest extends ModuleWorkspace {
  private static final String BUNDLED = "configurations/app/.terraform/modules/m/";

  private void assertAsTerraformInstallsIt(String file) throws IOException {
    client(Tool.TERRAFORM, "app", "get").succeeds();
    packageDirectory("app").succeeds();
    assertThat(Zips.text(out(), BUNDLED + file))
        .isEqualTo(read("app/.terraform/modules/m/" + file));
    Disk.delete(work.resolve("app/.terraform"));
  }

  private void initOffline() throws IOException {
    bundle("verify", "out.zip").succeeds();
    goOffline();
    assertThat(initFromBundle(Tool.TERRAFORM, "app", "app").succeeds().out())
        .doesNotContain("Downloading");
  }

  @Test
  void ofTwoEntriesWithOneNameTheLastWins() throws IOException {
    server
        .files()
        .put("/m.zip", Zips.of(Zips.file("main.tf", "# first"), Zips.file("./main.tf", "# last")));
    write("app/main.tf", calling("m", server.url("/m.zip")));
    assertAsTerraformInstallsIt("main.tf");
    assertThat(Zips.text(out(), BUNDLED + "main.tf")).isEqualTo("# last");
    initOffline();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%s  m.zip\n", "%s *m.zip\r\n", "%s  ./v1/m.zip", "SHA256 (m.zip) = %s\n", "%s\n"})
  void anArchiveIsCheckedAgainstTheListThatItsSourceNames(String line) throws IOException {
    byte[] zip = Zips.of(Zips.file("main.tf", "# listed"));
    server.files().put("/v1/m.zip", zip);
    String other = Sha256.of("other") + "  other.zip\n";
    server.put("/SUMS", other + line.formatted(Sha256.of(zip)));
    write(
        "app/main.tf", calling("m", server.url("/v1/m.zip?checksum=file:" + server.url("/SUMS"))));
    assertAsTerraformInstallsIt("main.tf");

    server.put("/SUMS", line.formatted(Sha256.of("changed")));
    packageDirectory("app").fails("does not match the checksum");
    server.put("/SUMS", other);
    packageDirectory("app").fails("has no line for \"m.zip\"");
    initOffline();
  }

  @ParameterizedTest
  @CsvSource({"true,-czf,Bearer module-token", "false,-cJf,''", "true,zip,Bearer module-token"})
  void aRegistryMayHostThePackageItself(boolean withToken, String kind, String authorization)
      throws IOException {
    variables.put("TF_TOKEN_registry_terraform_io", "module-token");
    write("../tree/main.tf", "# hosted");
    write("../archive", Zips.of(Zips.file("main.tf", "# hosted")));
    if (!kind.equals("zip")) {
      run(root, Programs.requireTar(kind), kind, "archive", "-C", "tree", ".").succeeds();
    }
    String release = "/v1/modules/acme/vpc/aws/1.0.0/";
    publishModule("vpc", "1.0.0", "");
    server.behave();
    server.put(
        release + "download",
        "{\"location\":\"pkg\",\"use_registry_credentials\":" + withToken + "}");
    server.files().put(release + "pkg", Files.readAllBytes(root.resolve("archive")));
    write("app/main.tf", calling("m", "acme/vpc/aws"));

    packageDirectory("app").succeeds();

    assertThat(server.requests(".*/pkg"))
        .map(TestServer.Seen::authorization)
        .containsExactly(authorization);
    assertThat(Zips.text(out(), BUNDLED + "main.tf")).isEqualTo("# hosted");
    initOffline();
  }

  /** A real link could not have this name, so the file system was not asked to make one. */
  @Test
  void linksAreFollowedWithoutBeingMade() throws IOException {
    String name = "n".repeat(300);
    server
        .files()
        .put(
            "/m.zip",
            Zips.of(
                Zips.file("real/main.tf", "# real"),
                new Zips.Part(name, "real".getBytes(UTF_8), 0120777),
                new Zips.Part("main.tf", (name + "/main.tf").getBytes(UTF_8), 0120777),
                new Zips.Part("loop", "loop".getBytes(UTF_8), 0120777)));
    write("app/main.tf", calling("m", server.url("/m.zip")));
    assertThat(packageDirectory("app").succeeds().err()).contains("the link \"loop\" leads");
    assertThat(Zips.text(out(), BUNDLED + "main.tf")).isEqualTo("# real");
  }
}
