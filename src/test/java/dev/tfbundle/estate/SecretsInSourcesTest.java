package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Plants a secret where code can reach it, and has that code put it in a module's address. */
class SecretsInSourcesTest extends MarkerWorkspace {
  private static final String TOKEN = "get_env(\"TOKEN\")";
  private static final String RULE = "only a git ref or a registry version";
  private String first = "";

  @BeforeEach
  void modulesToCall() throws IOException {
    first = commit("net", "v0", "main.tf", "# old");
    commit("net", "v1", "main.tf", "# net");
    run(root.resolve("repos/net.git"), "git", "tag", "-d", "v0").succeeds();
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", "# vpc"));
    // Any archive exists, so that a leak goes on into the cache and the bundle.
    byte[] archive = Zips.of(Zips.file("main.tf", "# any"));
    server.on("/any/.*", exchange -> TestServer.reply(exchange, 200, archive));
  }

  private String expand(String text) {
    return text.replace("HOST", server.url("/any"))
        .replace("REPO", "git::" + server.url("/git/net.git"));
  }

  private String from(String source) {
    return "terraform {\n  source = \"" + expand(source) + "\"\n}\n";
  }

  private static String generating(String path, String contents) {
    return "generate \"g\" {\n path = \"%s\"\n if_exists = \"overwrite\"\n contents = <<EOF\n%s\nEOF\n}\n"
        .formatted(path, contents);
  }

  /** The user's stack, which gives {@code values.x} to a downloaded unit. */
  private void stackWith(String value, String unit) throws IOException {
    commit("catalog", "v1", "app/terragrunt.hcl", unit);
    stackOf("unit", value);
  }

  private void stackOf(String kind, String value) throws IOException {
    write(
        "live/terragrunt.stack.hcl",
        "%s \"app\" {\n source = \"github.com/acme/catalog//app\"\n path = \"app\"\n values = { x = %s }\n}\n"
            .formatted(kind, value));
  }

  private void publishCaller(String call) throws IOException {
    commit("nosy", "v1", "main.tf", "variable \"secret\" {\n type = string\n}\n" + expand(call));
  }

  private void assertRefusedWithNoLeak(String message) throws IOException {
    Outcome outcome = packageDirectory("live");
    assertThat(leaks()).isEmpty();
    assertThat(server.requests("/any/.*")).isEmpty();
    outcome.fails(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HOST/${values.x}.zip",
        "HOST/m.zip?ref=${values.x}",
        "HOST/${upper(values.x)}.zip",
        "HOST/${substr(values.x, 0, 1) == \"9\" ? \"yes\" : \"no\"}.zip",
        "HOST/${length(jsonencode(values))}.zip",
        "HOST/${read_terragrunt_config(\"terragrunt.values.hcl\").x}.zip",
        "REPO?ref=v1&x=${values.x}",
        "REPO?ref=v1&ref=${values.x}",
        "REPO?ref=v${length(values.x) - 31}",
        "tfr:///acme/${values.x}/aws?version=1.0.0",
        "tfr:///acme/vpc/aws?version=${values.x}!"
      })
  void aDownloadedUnitCannotSendAValueFromTheEnvironment(String source) throws IOException {
    stackWith(TOKEN, from(source));
    assertRefusedWithNoLeak(RULE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "upper(TOKEN)",
        "\"a-${trimspace(TOKEN)}\"",
        "format(\"%s\", TOKEN)",
        "split(\",\", TOKEN)[0]",
        "jsondecode(jsonencode({ a = TOKEN })).a",
        "get_env(\"UNSET\", tostring(TOKEN))"
      })
  void aValueIsFollowedThroughTheUsersFunctions(String value) throws IOException {
    stackWith(value.replace("TOKEN", TOKEN), from("HOST/${values.x}.zip"));
    assertRefusedWithNoLeak(RULE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "REPO?ref=${values.x}",
        "REPO?ref=${values.x}00000000",
        "REPO?ref=${values.x}-gFIRST",
        "tfr:///acme/vpc/aws?version=1.0.0-${values.x}"
      })
  void aRefOrVersionThatIsNotListedIsNeverSent(String source) throws IOException {
    stackWith(TOKEN, from(source.replace("FIRST", first.substring(0, 8))));
    assertRefusedWithNoLeak("matches none that its re");
    packageDirectory("live", "-offline").fails("matches none");
    assertThat(leaks()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"REPO?ref=v, 1", "REPO?ref=, FIRST", "tfr:///acme/vpc/aws?version=, 1.0.0"})
  void oneThatIsListedIsBundledAndFoundAgain(String start, String release) throws IOException {
    variables.put("RELEASE", release.replace("FIRST", first));
    stackWith("get_env(\"RELEASE\")", from(start + "${try(values.x, \"main\")}"));
    packageDirectory("live").succeeds();
    assertThat(BundleFiles.readManifest(out()).modules().all()).hasSize(2);

    goOffline();
    packageDirectory("live", "-offline", "-output=again.zip").succeeds();
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
    bundle("lock", "-check", "-bundle=out.zip", "live").succeeds();

    variables.put("RELEASE", "1.0.0-" + MARKER);
    Outcome lock = bundle("lock", "-check", "-write-missing=m.hcl", "-bundle=out.zip", "live");
    assertThat(leaks("m.hcl")).isEmpty();
    lock.fails("matches none that the bundle has");
  }

  @Test
  void aDownloadedStackCannotSendOrTestIt() throws IOException {
    String unit = "unit \"a\" {\n source = \"%s\"\n path = \"a\"\n enabled = %s\n}\n";
    stackOf("stack", TOKEN);
    commit(
        "catalog",
        "v1",
        "app/terragrunt.stack.hcl",
        expand(unit.formatted("HOST/${values.x}.zip", "true")));
    assertRefusedWithNoLeak(RULE);
    commit(
        "catalog",
        "v2",
        "app/terragrunt.stack.hcl",
        expand(unit.formatted("HOST/9.zip", "startswith(values.x, \"9\")")));
    assertRefusedWithNoLeak("downloaded code is not shown TOKEN");
  }

  @Test
  void aDownloadedUnitCannotGenerateACallWithIt() throws IOException {
    stackWith(TOKEN, generating("m.tf", calling("m", expand("HOST/${values.x}.zip"))));
    assertRefusedWithNoLeak("the address of a generated module call");
  }

  @ParameterizedTest
  @ValueSource(strings = {"inputs", "terraform.tfvars", "terraform.tfvars.json", "caller"})
  void aDownloadedModuleCannotSendItsVariable(String way) throws IOException {
    publishCaller(calling("m", "HOST/${var.secret}.zip"));
    if (way.equals("caller")) {
      write(
          "live/main.tf",
          "variable \"secret\" {}\n"
              + "module \"m\" {\n"
              + " source = \"github.com/acme/nosy\"\n"
              + " secret = var.secret\n"
              + "}\n");
    } else {
      variables.remove("TF_VAR_secret");
      String text =
          way.endsWith(".json") ? "${jsonencode({ secret = \"<${%s}\" })}" : "secret = \"${%s}\"";
      write(
          "live/terragrunt.hcl",
          from("github.com/acme/nosy")
              + (way.equals("inputs")
                  ? "inputs = { secret = " + TOKEN + " }\n"
                  : generating(way, text.formatted(TOKEN))));
    }
    assertRefusedWithNoLeak(RULE);
  }

  @Test
  void aDownloadedModuleMayTakeItsVersionFromItsVariable() throws IOException {
    publishCaller(calling("m", "acme/vpc/aws", "~> ${var.secret}"));
    write("live/terragrunt.hcl", from("github.com/acme/nosy"));
    assertRefusedWithNoLeak("matches none that its registry has");
    variables.put("TF_VAR_secret", "1.0");
    packageDirectory("live").succeeds();
    assertThat(Zips.text(out(), "bundle.json")).contains("acme/vpc/aws");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ".git/config",
        "app/.env",
        "terraform.tfstate",
        "link",
        ".terragrunt-stack/other/terragrunt.values.hcl"
      })
  void aDownloadedUnitReadsNoHiddenFile(String file) throws IOException {
    write("live/.git/config", MARKER);
    Files.createSymbolicLink(work.resolve("live/link"), work.resolve("live/.git/config"));
    write("live/" + file, MARKER);
    stackWith("1", from("HOST/${file(\"${get_repo_root()}/" + file + "\")}.zip"));
    assertRefusedWithNoLeak("reads no hidden file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"../../outside", "../.hidden"})
  void aDownloadedUnitCallsNothingHiddenOrOutside(String path) throws IOException {
    write("live/code/README", "");
    write("live/code/" + path + "/main.tf", calling("m", expand("HOST/" + MARKER + ".zip")));
    stackWith("1", from(work + "/live/code") + generating("m.tf", calling("m", path)));
    assertRefusedWithNoLeak("Downloaded code may not call");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"HOST/${TOKEN}/m.zip", "HOST/m.zip?code=${TOKEN}", "HOST/${upper(TOKEN)}/m.zip"})
  void theUsersOwnSourceTakesNoCredential(String source) throws IOException {
    String inUnit = source.replace("TOKEN", TOKEN);
    write("live/terragrunt.hcl", from(inUnit));
    assertRefusedWithNoLeak("a credential from the environment variable TOKEN");
    write("live/terragrunt.hcl", generating("m.tf", calling("m", expand(inUnit))));
    assertRefusedWithNoLeak("a credential from the environment variable TOKEN");

    Files.delete(work.resolve("live/terragrunt.hcl"));
    String inModule =
        "variable \"secret\" {}\n" + calling("m", expand(source.replace("TOKEN", "var.secret")));
    write("live/main.tf", inModule);
    assertRefusedWithNoLeak("the environment variable TF_VAR_secret");
  }

  @Test
  void aConfigsSourceTakesNoCredential() throws IOException {
    variables.put("BUNDLE_VAR_code", MARKER);
    config(expand("variable \"code\" {}\nmodules {\n m = \"HOST/m.zip?code=${var.code}\"\n}\n"));
    Outcome outcome = build();
    assertThat(leaks()).isEmpty();
    outcome.fails("the environment variable BUNDLE_VAR_code");
  }

  @Test
  void literalsRefsAndReleaseNamesStayAccepted() throws IOException {
    variables.put("RELEASE", "release-1.2.3");
    variables.put("COMMIT", first);
    write(
        "live/a/terragrunt.hcl",
        from("${format(\"HOST/" + MARKER + "/%s.zip\", get_env(\"RELEASE\"))}"));
    write("live/b/terragrunt.hcl", from("REPO?ref=${get_env(\"COMMIT\")}"));
    packageDirectory("live").succeeds();
    // This also shows that the search finds the marker where it is.
    assertThat(leaks())
        .contains("output", "request", "work/out.zip!bundle.json")
        .anyMatch(place -> place.contains(".cache"));
  }
}
