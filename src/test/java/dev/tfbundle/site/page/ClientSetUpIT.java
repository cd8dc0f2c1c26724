package dev.tfbundle.site.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real mise and PowerShell, set up with the text of the site's page. */
@Tag("slow")
class ClientSetUpIT extends ServedWorkspace {
  @ParameterizedTest
  @CsvSource({"TERRAFORM,serve", "OPENTOFU,serve", "TERRAFORM,export", "OPENTOFU,export"})
  void miseListsAndInstallsCore(Tool tool, String way) throws IOException {
    String mise = Programs.require("mise");
    String name = tool.title().toLowerCase(Locale.ROOT);
    List.of("1.8.5", "1.9.1").forEach(version -> registry.publishCore(tool, version));
    config(name + " { versions = [\"1.8.5\", \"1.9.1\"] }");
    build().succeeds();
    String url = way.equals("serve") ? serve("out.zip") : "http://127.0.0.1:" + freePort();
    if (way.equals("export")) {
      bundle("export", "-url=" + url, "-output=static", "out.zip").succeeds();
      startNginx("static", url);
    }
    write("../home/.config/mise/config.toml", snippet(url, "mise"));
    variables.put("MISE_HTTP_RETRIES", "0");

    assertThat(run(work, mise, "ls-remote", name).succeeds().out().lines())
        .containsExactly("1.8.5", "1.9.1");
    assertThat(run(work, mise, "exec", name + "@latest", "--", tool.toString()).succeeds().out())
        .contains("sample " + tool + " 1.9.1");
    assertThat(run(work, mise, "exec", name + "@1.8", "--", tool.toString()).succeeds().out())
        .contains("sample " + tool + " 1.8.5");
  }

  private Outcome powerShell(String script) throws IOException {
    variables.putAll(
        Map.of(
            "POWERSHELL_TELEMETRY_OPTOUT",
            "1",
            "POWERSHELL_UPDATECHECK",
            "Off",
            "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT",
            "1"));
    Path file =
        write(
            "../script.ps1",
            "$ErrorActionPreference = 'Stop'\n" + script + "\nexit $LASTEXITCODE\n");
    return run(
        work, Programs.require("pwsh"), "-NoProfile", "-NonInteractive", "-File", file.toString());
  }

  @Test
  void powerShellIsSetUpForASite() throws IOException {
    Programs.require(Tool.TERRAFORM);
    commit("net", "v1", "main.tf", "# net");
    write("app/main.tf", calling("net", "github.com/acme/net?ref=v1"));
    packageDirectory("app").succeeds();
    goOffline();
    String url = serve("out.zip");
    Files.delete(root.resolve("home/.gitconfig"));
    variables.put("APPDATA", root.resolve("app data").toString());

    Outcome outcome =
        powerShell(
            snippet(url, "save-windows")
                + "\n"
                + snippet(url, "functions-windows")
                + "\n"
                + "terraform -chdir=app get\n"
                + "git ls-remote --get-url https://github.com/acme/net.git");

    assertThat(outcome.succeeds().out()).endsWith("\nhttps://github.com/acme/net.git\n");
    assertThat(read("app/.terraform/modules/net/main.tf")).isEqualTo("# net");
    assertThat(read("../app data/terraform.d/bundle.tfrc")).contains("disable_checkpoint");
  }

  @Test
  void powerShellActivatesADirectory() throws IOException {
    String terraform = Programs.require(Tool.TERRAFORM);
    registry.publish("acme/one", "1.0.0");
    List.of("1.5.7", "1.9.1").forEach(version -> registry.publishCore(Tool.TERRAFORM, version));
    write("app/main.tf", requiring("one", "1.0.0"));
    config("terraform { versions = [\"1.5.7\", \"1.9.1\"] }\nconfigurations = [\"app\"]");
    build().succeeds();
    goOffline();
    bundle("install", "out.zip", "it's here").succeeds();
    variables.put("BUNDLE_CORE", "1.5.7");
    String script =
        ". \"./it's here/activate.ps1\"\nterraform\n& '"
            + terraform
            + "' -chdir=app init -no-color";

    assertThat(powerShell(script).succeeds().out())
        .contains("sample terraform 1.5.7", "acme/one v1.0.0");

    Files.delete(work.resolve("it's here/versions/terraform/1.5.7/" + HERE + "/terraform"));
    assertThat(powerShell(script).fails("missing").out()).isEmpty();
  }
}
