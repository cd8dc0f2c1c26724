package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.PrintArguments;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import dev.tfbundle.upload.enterprise.MockEnterprise;
import dev.tfbundle.upload.oci.MockRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The release, on a Windows build of Java under Wine. BUNDLE_WINDOWS_JAVA names that Java's home.
 */
@Tag("slow")
class WineIT extends ServedWorkspace {
  @TempDir static Path shared;
  private static Map<String, String> wine = Map.of();
  private static Path java;
  private static Path release;

  @BeforeAll
  static void startWine() throws Exception {
    Programs.require("wine");
    Path home = Programs.requireFrom("BUNDLE_WINDOWS_JAVA");
    java = home.resolve("bin/java.exe");
    wine =
        Map.of(
            "WINEPREFIX",
            Files.createDirectory(shared.resolve("prefix")).toString(),
            "WINEDEBUG",
            "-all",
            "WINEDLLOVERRIDES",
            "mscoree,mshtml,winemenubuilder.exe=",
            "JAVA_HOME",
            onWindows(home),
            "LC_ALL",
            "C.UTF-8");
    runDetached("wineserver", "-p");
    runDetached("wineboot", "-i");
    release = shared.resolve("my tools!");
    FileUtils.copyDirectory(Path.of("target/stage").toFile(), release.toFile());
  }

  @AfterAll
  static void stopWine() throws Exception {
    if (!wine.isEmpty()) {
      runDetached("wineserver", "-k");
      runDetached("wineserver", "-w");
    }
  }

  /** Wine's own processes would keep a pipe open. */
  private static void runDetached(String... command) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder.environment().putAll(wine);
    assertThat(builder.start().waitFor()).isZero();
  }

  private static String onWindows(Path path) {
    return "Z:" + path.toAbsolutePath().toString().replace('/', '\\');
  }

  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    // There is no Terraform for Windows here. This program of Wine's takes any arguments, and exits
    // with 0.
    byte[] standIn =
        Files.readAllBytes(shared.resolve("prefix/drive_c/windows/system32/subst.exe"));
    registry.publishCore(
        Tool.TERRAFORM,
        "1.11.4",
        SampleRegistry.coreKey(),
        List.of("windows_amd64"),
        platform -> Zips.of(Zips.program("terraform.exe", standIn)));
    publishModuleZip(
        "net",
        "1.0.0",
        Zips.file("main.tf", ""),
        Zips.program("run.sh", SampleRegistry.script("run")));
    write("my app/main.tf", requiring("one", "1.0.0") + calling("net", "acme/net/aws", "1.0.0"));
    config("terraform { version = \"1.11.4\" }\nconfigurations = [\"my app\"]\n");
    build("-platform=windows_amd64", "-output=linux.zip").succeeds();
    variables.putAll(wine);
    variables.put("TF_CLI_CONFIG_FILE", onWindows(root.resolve("home/.terraformrc")));
    variables.put("BUNDLE_CACHE_DIR", onWindows(root.resolve("windows cache")));
    variables.put("DOCKER_CONFIG", onWindows(root.resolve("home/.docker")));
    variables.put(
        "WINEPATH",
        "C:\\trailing blank ;"
            + onWindows(java.getParent())
            + ";"
            + onWindows(release.resolve("bin")));
  }

  private List<String> line(String... arguments) {
    return Stream.concat(Stream.of("wine", "cmd", "/c", "bundle.cmd"), Stream.of(arguments))
        .toList();
  }

  /**
   * The output goes to files, since Wine's helper processes would keep a pipe open long after the
   * command.
   */
  private Outcome windows(String... arguments) throws IOException {
    Path out = Files.createTempFile(root, "out", "");
    Path err = Files.createTempFile(root, "err", "");
    int status =
        Subprocess.run(
                Subprocess.builder(line(arguments), work)
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile()),
                variables,
                Duration.ofMinutes(2))
            .status();
    return new Outcome(status, Files.readString(out), Files.readString(err));
  }

  @Test
  void theConnectedSideWritesTheSameBytesAndUploadsThem() throws IOException {
    assertThat(windows("-version").succeeds().out()).startsWith("bundle ");
    assertThat(windows(connected("plan", "-json", "bundle.hcl")).packages())
        .containsExactly("terraform 1.11.4", "one 1.0.0");
    windows(buildArguments()).succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("linux.zip"));
    assertThat(windows("test", "-bundle=out.zip", "my app").succeeds().out()).contains("passed");
    assertThat(windows("cache", "list").succeeds().out()).contains("acme/one");
    windows("cache", "prune", "-max-size=0").succeeds();

    write("../home/.docker/config.json", new MockRegistry(server).dockerConfig());
    assertThat(
            windows("push", "-json", "out.zip", "oci://" + server.host() + "/tf")
                .succeeds()
                .json()
                .get("sent")
                .list())
        .hasSize(2);

    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    config("");
    windows(
            buildArguments(
                "-platform=linux_amd64", "-core-version=1.5.7", "-output=enterprise.zip"))
        .succeeds();
    server.files().put("/enterprise.zip", Files.readAllBytes(work.resolve("enterprise.zip")));
    server.on("/api/v2/admin/terraform-versions.*", new MockEnterprise());
    variables.put("TFE_TOKEN", MockEnterprise.TOKEN);
    assertThat(
            windows(
                    "publish",
                    "-json",
                    "-host=" + server.host(),
                    "-name=1.5.7-bundle2026010100",
                    "-url=" + server.url("/enterprise.zip"),
                    "enterprise.zip")
                .succeeds()
                .json()
                .get("action")
                .string())
        .isEqualTo("created");
  }

  @Test
  void theAirGappedSideInstallsServesAndExports() throws IOException {
    configOfOne("2.0.0");
    windows(buildArguments("-output=two.zip")).succeeds();

    assertThat(windows("inspect", "-json", "two.zip").packages()).containsExactly("one 2.0.0");
    assertThat(windows("diff", "linux.zip", "two.zip").succeeds().out()).contains("2.0.0");
    windows("install", "linux.zip", "my site").succeeds();
    windows("install", "two.zip", "my site").succeeds();
    windows("remove", "my site", "acme/one@2.0.0").succeeds();
    assertThat(windows("verify", "my site").succeeds().out()).contains("Byte for byte");
    windows("lock", "-bundle=my site", "my app").succeeds();
    assertThat(work.resolve("my app/.terraform/modules/net/run.sh")).exists();
    windows("export", "-url=http://127.0.0.1:1", "-output=static", "my site").succeeds();
    windows("export", "-url=http://127.0.0.1:1", "-output=static", "-prune", "linux.zip")
        .succeeds();
    assertThat(read("static/nginx.conf"))
        .contains("include \"Z:" + work + "/static/nginx-*.conf\";");

    int port = freePort();
    background(line("serve", "-listen=127.0.0.1:" + port, "my site"));
    awaitPort(port);
    assertThat(
            text("http://127.0.0.1:" + port + "/mirror/registry.terraform.io/acme/one/index.json"))
        .contains("1.0.0")
        .doesNotContain("2.0.0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"java", "wrapper"})
  void argumentsArriveAsGiven(String program) throws IOException {
    write("wrapper.cmd", "@java.exe %*\r\n");
    variables.merge("WINEPATH", ";" + onWindows(work), String::concat);
    List<String> arguments =
        List.of(
            "a & b",
            "-target=a.b[\"x\"]",
            "-var=tags={\"k\":\"v w\"}",
            "\"quoted\"",
            "",
            "a b\\",
            "back\\\"slash",
            "x \"y\" z\\",
            "last");
    List<String> command =
        new ArrayList<>(
            List.of(
                "run",
                "-bundle=linux.zip",
                "--",
                program,
                "-cp",
                onWindows(Path.of("target/test-classes")),
                PrintArguments.class.getName()));
    command.addAll(arguments);

    Outcome outcome = windows(command.toArray(String[]::new));

    assertThat(outcome.out().lines())
        .as(outcome.err())
        .containsExactlyElementsOf(
            arguments.stream().map(argument -> "<" + argument + ">").toList());
    assertThat(outcome.status()).isEqualTo(7);
  }

  @Test
  void namesThatWindowsCannotHoldAreRefusedByNameBeforeAnythingIsWritten() throws IOException {
    publishModuleZip(
        "net",
        "2.0.0",
        Zips.file("main.tf", ""),
        Zips.file("README.md", "a"),
        Zips.file("readme.md", "b"),
        Zips.file("notes.", ""),
        Zips.file("s3:read.json", ""));
    write("my app/main.tf", calling("net", "acme/net/aws", "2.0.0"));
    windows(buildArguments()).endsWith(0, "Windows cannot hold");

    windows("install", "out.zip", "site")
        .fails("readme.md", "notes.", "s3:read.json", "-module-copies=false");
    assertThat(work.resolve("site")).doesNotExist();

    windows(buildArguments("-module-copies=false")).succeeds();
    windows("install", "out.zip", "site").succeeds();
    windows("verify", "site").succeeds();
    windows("lock", "-bundle=site", "my app").fails("acme/net/aws", "readme.md");
  }
}
