package dev.tfbundle.site.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class PageTest extends ModuleWorkspace {
  private static final String URL = "http://bundle.example.test:8080";
  private static final String HOSTILE =
      "\"></pre><img src=x><script>alert(1)</script>${file(\"x\")}%{if}$${a}\\'{{url}}";

  private void buildSamples() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/cloud", "1.0.0", "1.4.2", "2.0.0", "2.1.0");
    publishModuleZip("network", "3.2.0", Zips.file("main.tf", ""));
    commit("dns", "v1.0.0", "main.tf", "");
    write(
        "app/main.tf",
        calling("a", "acme/network/aws", "3.2.0") + calling("b", "github.com/acme/dns?ref=v1.0.0"));
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "providers { cloud = { source = \"acme/cloud\", versions = [\"1.0.0\", \"1.4.2\","
            + " \"2.0.0\", \"2.1.0\"] } }");
    build().succeeds();
    bundle(connected("package", "-output=modules.zip", "app")).succeeds();
  }

  private String samplePage(Optional<String> whyGitIsNotServed) throws IOException {
    Path modules = work.resolve("modules.zip");
    Reporter reporter =
        new dev.tfbundle.cli.output.Console(
            System.out, System.err, new Environment(variables, work, "Linux"), 0);
    try (BundleSet library =
        BundleSet.open(
            List.of(out(), modules),
            new Verifier.Demands(Optional.empty(), false),
            new SignatureVerifier(trustedKeys, reporter))) {
      return SiteHomePage.render(
          library, URL, (module, ref) -> ref.isEmpty() ? Optional.empty() : whyGitIsNotServed);
    }
  }

  private String chromium(String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Programs.require("chromium"),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--hide-scrollbars",
                "--user-data-dir=" + root.resolve("profile")));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--no-sandbox");
    }
    command.addAll(List.of(arguments));
    return run(work, command.toArray(String[]::new)).succeeds().out();
  }

  /** Runs a script beside the page, which is in a frame as wide as a small phone. */
  private String onPhone(String page, String script) throws IOException {
    try (TestServer site = TestServer.plain()) {
      site.on(
          "/page",
          exchange -> TestServer.reply(exchange, 200, page, "Content-Type", RouteResource.HTML));
      String frame =
          "<!DOCTYPE html><iframe src=/page width=320 height=600></iframe><script>onload = () => {"
              + " const d = frames[0].document, all = s => [...d.querySelectorAll(s)];const filter"
              + " = text => { const box = d.getElementById('filter'); box.value = text;"
              + " box.dispatchEvent(new Event('input')); return all('.version').filter(v =>"
              + " v.checkVisibility()).map(v => v.textContent).join(); };const overflow = () => {"
              + " all('details').forEach(e => e.open = true); return d.documentElement.scrollWidth"
              + " - d.documentElement.clientWidth; };document.body.textContent = 'RESULT ' + "
              + script
              + ".join('|') + ' END'; }</script>";
      site.on(
          "/frame",
          exchange -> TestServer.reply(exchange, 200, frame, "Content-Type", RouteResource.HTML));
      return chromium("--dump-dom", site.url("/frame"))
          .replaceFirst("(?s).*<body>RESULT (.*) END</body>.*", "$1");
    }
  }

  @Test
  void fitsEveryScreen() throws IOException {
    buildSamples();
    String page = samplePage(Optional.of("it holds LFS content."));
    assertThat(page)
        .contains(
            URL + "/releases/terraform/1.11.4/terraform_1.11.4_" + HERE + ".zip",
            "git::https://github.com/acme/dns.git?ref=v1.0.0",
            "it holds LFS content.");
    String directory = System.getProperty("bundle.screenshots");
    if (directory != null) {
      String shot = "--screenshot=" + Files.createDirectories(Path.of(directory)).toAbsolutePath();
      String file = write("page.html", samplePage(Optional.empty())).toUri().toString();
      chromium(shot + "/light.png", "--window-size=960,1590", file);
      write("open.html", page.replace("<details class=\"release", "<details open class=\"release"));
      String phone =
          write(
                  "phone.html",
                  "<body style=margin:0><iframe src=open.html width=375 height=3000"
                      + " style=border:0></iframe>")
              .toUri()
              .toString();
      chromium(
          shot + "/dark-phone.png",
          "--window-size=500,3000",
          "--blink-settings=preferredColorScheme=0",
          phone);
    }
    assertThat(
            onPhone(
                page,
                "[filter('CLOUD'), filter('cloud 1.0.0'), filter('cannot'), filter('nothing'),"
                    + " filter(''), overflow()]"))
        .isEqualTo("2.1.0,2.0.0,1.4.2|1.0.0|v1.0.0||1.11.4,2.1.0,2.0.0,1.4.2,v1.0.0,3.2.0|0");
  }

  @Test
  void showsHostileTextAsTextAmongHundredsOfVersions() throws IOException {
    SortedMap<String, GitRef> refs = new TreeMap<>(Map.of(HOSTILE, GitRef.UNNAMED));
    for (int i = 0; i < 500; i++) {
      refs.put("v1." + i + ".0", GitRef.UNNAMED);
    }
    ModulePackage module =
        new ModulePackage(
            "git::" + HOSTILE + "w".repeat(200),
            null,
            "a".repeat(40),
            "h1:",
            "",
            null,
            refs,
            List.of(),
            false);
    String page =
        SiteHomePage.render(
            URL + HOSTILE,
            List.of(
                new ModulePageSection((unused, ref) -> Optional.of(HOSTILE)).of(List.of(module))));
    assertThat(
            onPhone(
                page,
                "[all('img').length, all('script').length, all('h3')[0].textContent.includes('<img"
                    + " src=x>'), filter(''), filter('v1.77.'), filter('').length > 0,"
                    + " overflow()]"))
        .isEqualTo("0|1|true|v1.499.0,v1.498.0,v1.497.0|v1.77.0|true|0");
  }

  @Test
  void terraformAndTheShellReadQuotedTextUnchanged() throws IOException {
    write("main.tf", "output \"text\" {\n  value = " + HclStrings.quote(HOSTILE) + "\n}\n");
    client(Tool.TERRAFORM, ".", "apply", "-auto-approve").succeeds();
    assertThat(client(Tool.TERRAFORM, ".", "output", "-raw", "text").out()).isEqualTo(HOSTILE);
    assertThat(run(work, "sh", "-c", "printf %s " + CopyPasteSnippets.shell(HOSTILE)).out())
        .isEqualTo(HOSTILE);
  }

  @Test
  void gitRulesReachOnlyTheWrappedCommand() throws IOException {
    Programs.require("git");
    String functions =
        SiteHomePage.render(URL, List.of())
            .replaceFirst("(?s).*<pre id=\"functions\">(.*?)</pre>.*", "$1");
    write(
        "../home/.terraform.d/bundle.gitconfig",
        "[url \"http://site.test/\"]\ninsteadOf = https://origin.test/\n");
    variables.putAll(
        Map.of(
            "GIT_CONFIG_COUNT", "1", "GIT_CONFIG_KEY_0", "my.own", "GIT_CONFIG_VALUE_0", "kept"));
    String ask = "git ls-remote --get-url https://origin.test/a\n";
    assertThat(
            run(
                    work,
                    "sh",
                    "-ec",
                    functions + "\nwith_bundle " + ask + ask + "with_bundle git config my.own")
                .out()
                .lines())
        .containsExactly("http://site.test/a", "https://origin.test/a", "kept");
  }
}
