package dev.tfbundle.upload.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real Nexus, behind nginx for TLS. BUNDLE_NEXUS names its unzipped distribution. */
@Tag("slow")
class NexusIT extends ServedWorkspace {
  /** Its documented first log-in. */
  private static final String LOGIN = "admin:admin123";

  private String nexus;

  private void startNexus() throws IOException {
    Path distribution = Programs.requireFrom("BUNDLE_NEXUS");
    int port = freePort();
    nexus = "http://127.0.0.1:" + port;
    FileUtils.copyDirectory(distribution.toFile(), root.resolve("nexus").toFile());
    Files.createDirectories(root.resolve("sonatype-work/nexus3/log"));
    Files.createDirectories(root.resolve("sonatype-work/nexus3/tmp"));
    write(
        "../sonatype-work/nexus3/etc/nexus.properties",
        """
        application-host=127.0.0.1
        application-port=%d
        nexus.security.randompassword=false
        nexus.onboarding.enabled=false
        nexus.skipDefaultRepositories=true
        nexus.analytics.enabled=false
        """
            .formatted(port));
    // With this as its only source of names, it cannot look up its makers' hosts.
    Path hosts = write("../hosts", "127.0.0.1 localhost " + run(work, "uname", "-n").out());
    variables.putAll(
        Map.of(
            "JAVA_MIN_MEM",
            "512m",
            "JAVA_MAX_MEM",
            "1500m",
            "EXTRA_JAVA_OPTS",
            "-XX:TieredStopAtLevel=1 -Djdk.net.hosts.file=" + hosts));
    Process process =
        background(List.of("sh", "-c", "chmod +x ../nexus/bin/*; exec ../nexus/bin/nexus server"));
    while (!TextDecoder.read(root.resolve("processes.log"), 1 << 26)
        .contains("Started Sonatype Nexus")) {
      assertThat(process.isAlive()).as(read("../processes.log")).isTrue();
      WorkerPool.sleep(Duration.ofSeconds(1));
    }
    write("../home/.netrc", "machine 127.0.0.1 login " + LOGIN.replace(":", " password "));
  }

  private void createRepository(String name, boolean strict, String policy) throws IOException {
    Object storage =
        Map.of(
            "blobStoreName",
            "default",
            "strictContentTypeValidation",
            strict,
            "writePolicy",
            policy);
    run(
            work,
            Programs.require("curl"),
            "-fsS",
            "-u",
            LOGIN,
            "-H",
            "Content-Type: application/json",
            "-d",
            new String(
                JsonWriter.compact(Map.of("name", name, "online", true, "storage", storage)),
                UTF_8),
            nexus + "/service/rest/v1/repositories/raw/hosted")
        .succeeds();
  }

  private void buildFor(Tool tool, String version) throws IOException {
    registry.publishCore(tool, "1.6.2");
    registry.publish("acme/one", version);
    configOfOne(version);
    build("-tool=" + tool, "-core-version=1.6.2", "-output=" + tool + version + ".zip").succeeds();
  }

  @Test
  void bothToolsInitialiseFromItAndItsRefusalsAreShown() throws IOException {
    String program = Programs.require("nginx");
    startNexus();
    createRepository("plain", false, "ALLOW");
    createRepository("strict", true, "ALLOW");
    createRepository("once", false, "ALLOW_ONCE");
    buildFor(Tool.TERRAFORM, "1.0.0");
    buildFor(Tool.TERRAFORM, "2.0.0");
    buildFor(Tool.OPENTOFU, "1.0.0");
    try (Nginx nginx =
        new Nginx(
            program,
            root.resolve("nginx"),
            "",
            "client_max_body_size 0; location / { proxy_pass " + nexus + "; }")) {
      String url = nginx.url("/repository/");
      bundle("push", "terraform1.0.0.zip", url + "plain").succeeds();
      bundle("push", "terraform2.0.0.zip", url + "plain").succeeds();
      assertThat(
              bundle("push", "-json", "terraform2.0.0.zip", url + "plain")
                  .succeeds()
                  .json()
                  .get("sent")
                  .list())
          .isEmpty();
      assertInitialises(Tool.TERRAFORM, url + "plain");

      assertThat(
              bundle("push", "tofu1.0.0.zip", url + "strict")
                  .fails("Content type could not be determined", "The providers were")
                  .err())
          .doesNotContain("read-only");
      assertInitialises(Tool.OPENTOFU, url + "strict");

      bundle("push", "terraform1.0.0.zip", url + "once").succeeds();
      bundle("push", "terraform2.0.0.zip", url + "once").fails("cannot be updated");
    }
  }

  private void assertInitialises(Tool tool, String repository) throws IOException {
    write(
        "../home/.terraformrc",
        "provider_installation {\n network_mirror {\n url = \""
            + repository
            + "/mirror/\"\n }\n}\n");
    write(tool + "/main.tf", requiring("one", "1.0.0"));
    assertThat(client(tool, tool.toString(), "init", "-no-color").succeeds().out())
        .contains("acme/one v1.0.0");
  }
}
