package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plants a secret in what a module brings with it: its URL, its submodules and its files. */
class SecretsInModulesTest extends MarkerWorkspace {
  private static final String LOGIN = "user:" + MARKER;

  /** The URL, with its login, of a repository that is served to nobody else. */
  private String privateRepository(String login) {
    String pair = login.contains(":") ? login : login + ":";
    String wanted = "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    GitBackend backend = new GitBackend(root.resolve("repos"), "/git");
    server.on(
        "/git/inner.git/.*",
        exchange -> {
          if (TestServer.header(exchange, "Authorization").equals(wanted)) {
            backend.handle(exchange);
          } else {
            TestServer.reply(exchange, 401, "", "WWW-Authenticate", "Basic realm=\"git\"");
          }
        });
    return "https://" + login + "@" + server.host() + "/git/inner.git";
  }

  private void callModuleWithSubmodule(String login) throws IOException {
    String inner = commit("inner", "v1", "main.tf", "# inner");
    write("../repos/net.git/main.tf", calling("in", "./in"));
    commit(
        "net",
        "v0",
        ".gitmodules",
        "[submodule \"in\"]\npath = in\nurl = " + privateRepository(login) + "\n");
    run(
            root.resolve("repos/net.git"),
            "sh",
            "-ec",
            "git update-index --add --cacheinfo 160000," + inner + ",in; git commit -qm in")
        .succeeds();
    write("app/main.tf", calling("m", "github.com/acme/net"));
  }

  private void assertOnlyInGitmodules(String... others) throws IOException {
    assertThat(leaks(others)).isNotEmpty().allMatch(place -> place.endsWith(".gitmodules"));
  }

  private void export(String bundle) throws IOException {
    assertThat(
            bundle("export", "-url=https://site.example.test", "-output=site", bundle)
                .succeeds()
                .err())
        .contains("a submodule's URL holds a password");
  }

  @ParameterizedTest
  @ValueSource(strings = {LOGIN, MARKER})
  void aSubmodulesPasswordStaysInTheRepositorysOwnFile(String login) throws IOException {
    callModuleWithSubmodule(login);
    Outcome fetched = packageDirectory("app", "-json").succeeds();
    Outcome cached = packageDirectory("app", "-offline", "-output=again.zip").succeeds();
    assertOnlyInGitmodules();
    assertThat(fetched.err()).contains("own \".gitmodules\" holds a password");
    assertThat(fetched.err()).contains("Git submodules with a password in their URL: app/main.tf");
    assertThat(cached.err()).contains("own \".gitmodules\" holds a password");

    bundle("verify", "out.zip").succeeds();
    export("out.zip");
    bundle("lock", "-bundle=out.zip", "app").succeeds();
    assertThat(read("app/.terraform/modules/m/in/main.tf")).isEqualTo("# inner");
    assertOnlyInGitmodules("site", "app");
  }

  @Test
  void anEarlierBundleWithThatPasswordOpensAndDoesNotPassItOn() throws IOException {
    callModuleWithSubmodule(LOGIN);
    packageDirectory("app").succeeds();
    Zips.extract(out(), work.resolve("old"));
    // Release 0.2.0 wrote the URL as .gitmodules has it.
    String masked = read("old/bundle.json");
    String plain = masked.replace("***@", LOGIN + "@");
    assertThat(plain).contains(MARKER);
    write("old/bundle.json", plain);
    write(
        "old/SHA256SUMS",
        read("old/SHA256SUMS").replace(Sha256.of(masked).toString(), Sha256.of(plain).toString()));
    Files.delete(out());

    bundle("verify", "old").succeeds();
    bundle("inspect", "-json", "old").succeeds();
    bundle("install", "old", "installed").succeeds();
    bundle("verify", "installed").succeeds();
    export("old");
    assertOnlyInGitmodules("site", "installed");
  }

  @ParameterizedTest
  @ValueSource(strings = {LOGIN, MARKER})
  void aRegistrysTokenReachesOnlyItsGitServer(String login) throws IOException {
    commit("inner", "v1", "main.tf", "# inner");
    // Such a helper keeps every password that git has used.
    run(work, "git", "config", "--global", "credential.helper", "store").succeeds();
    publishModule("vpc", "1.0.0", "git::" + privateRepository(login) + "?ref=v1");
    write("app/main.tf", calling("m", "acme/vpc/aws"));
    packageDirectory("app").succeeds();
    assertThat(read("../git.log")).contains("remote-https origin https://");
    assertThat(leaks()).isEmpty();
  }

  @Test
  void aDirectoryIsCopiedWithoutItsState() throws IOException {
    write("shared/main.tf", "# shared");
    write("shared/terraform.tfstate", MARKER);
    write("shared/terraform.tfstate.backup", MARKER);
    write("shared/examples/.terraform/terraform.tfstate", MARKER);
    write("shared/.terraform/environment", MARKER);
    Files.createSymbolicLink(work.resolve("shared/link"), work.resolve("shared/terraform.tfstate"));
    write("shared/.env", "A=b");
    write("shared/prod.tfvars", "a = 1");
    write("app/main.tf", calling("m", work + "/shared"));
    Outcome built = packageDirectory("app").succeeds();
    assertThat(leaks()).isEmpty();
    assertThat(built.err()).contains("may hold secrets: \".env\"", "\"prod.tfvars\"");
    assertThat(Zips.read(out())).containsKey("configurations/app/.terraform/modules/m/.env");
  }

  @Test
  void aDownloadedModuleCannotNameARepositoryOfThisMachine() throws IOException {
    commit("private", "v1", "main.tf", "# " + MARKER);
    String local = calling("inner", "git::file://" + root + "/repos/private.git");
    publishModuleZip("outer", "1.0.0", Zips.file("main.tf", local));
    write("app/main.tf", calling("outer", "acme/outer/aws"));
    packageDirectory("app").fails("may not copy a git repository of this machine");
    assertThat(leaks()).isEmpty();

    commit("own", "v1", "main.tf", local);
    write("app/main.tf", calling("own", "git::file://" + root + "/repos/own.git"));
    packageDirectory("app").succeeds();
  }
}
