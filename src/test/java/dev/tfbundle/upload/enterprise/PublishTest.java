package dev.tfbundle.upload.enterprise;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublishTest extends Workspace {
  private static final String AMD64 = "terraform_1.11.4-bundle2023111422_linux_amd64.zip";
  private static final String ARM64 = AMD64.replace("amd64", "arm64");

  private final MockEnterprise enterprise = new MockEnterprise();

  @BeforeEach
  void buildBundles() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publishCore(Tool.OPENTOFU, "1.11.4");
    registry.publish("acme/one", "1.0.0");
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "platforms = [\"linux_amd64\"]\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1\"] } }");
    variables.putAll(Map.of("SOURCE_DATE_EPOCH", "1700000000", "TFE_TOKEN", MockEnterprise.TOKEN));
    assertThat(build("-output=.").succeeds().out()).doesNotContain("Not for Terraform Enterprise");
    build("-output=.", "-bare", "-platform=linux_arm64").succeeds();
    server.putAll("/up/", work);
    server.on("/api/v2/admin/terraform-versions.*", enterprise);
  }

  private Outcome publish(String zip, String... more) {
    return bundle(
        Stream.concat(
                Stream.of(
                    "publish", "-host=" + server.host(), "-url=" + server.url("/up/" + zip), zip),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private List<String> writes() {
    return server.requests("/api/.*").stream()
        .map(TestServer.Seen::method)
        .filter(method -> !method.equals("GET"))
        .toList();
  }

  @Test
  void oneZipForEachArchitectureIsRegisteredOnce() throws IOException {
    assertThat(publish(AMD64, "-url=" + server.url("/up/" + ARM64), ARM64).succeeds().out())
        .contains(": created.");
    assertThat(enterprise.last().get("version").string()).isEqualTo("1.11.4-bundle2023111422");
    assertThat(
            enterprise
                .last()
                .get("archs")
                .list(each -> each.get("arch").string() + " " + each.get("sha").string()))
        .containsExactly(
            "amd64 " + ContentDigest.of(work.resolve(AMD64)).sha256(),
            "arm64 " + ContentDigest.of(work.resolve(ARM64)).sha256());
    assertThat(publish(ARM64, "-json").succeeds().json().get("action").string())
        .isEqualTo("unchanged");
    assertThat(writes()).containsExactly("POST");
    assertThat(server.requests("/up/.*"))
        .isNotEmpty()
        .allMatch(seen -> seen.authorization().isEmpty());
  }

  @Test
  void addingAnArchitectureIsFreeButReplacingContentNeedsForce() throws IOException {
    publish(AMD64).succeeds();
    publish(ARM64).succeeds();
    build("-output=.", "-bare").succeeds();
    publish(AMD64).fails("serves other bytes than this zip");
    publish(AMD64, "-skip-url-check").fails("with other content", "-force");
    publish(AMD64, "-skip-url-check", "-force").succeeds();
    assertThat(enterprise.last().get("sha").string())
        .isEqualTo(ContentDigest.of(work.resolve(AMD64)).sha256().hex());
    assertThat(enterprise.last().get("archs").list()).hasSize(2);
    assertThat(writes()).containsExactly("POST", "PATCH", "PATCH");
  }

  @Test
  void aWriteNeverTakesAConnectionThatTheServerMayHaveClosed() {
    List<Integer> clientPorts = new CopyOnWriteArrayList<>();
    server.on(
        "/api/.*",
        exchange -> {
          clientPorts.add(exchange.getRemoteAddress().getPort());
          enterprise.handle(exchange);
        });
    publish(AMD64).succeeds();
    int portOfWrite = clientPorts.remove(clientPorts.size() - 1);
    assertThat(clientPorts).isNotEmpty().doesNotContain(portOfWrite);
  }

  @Test
  void aDryRunPrintsTheRequestAndNoSecret() {
    Outcome outcome =
        bundle(
                "publish",
                "-dry-run",
                "-host=https://" + server.host(),
                "-url=" + server.url("/up/" + AMD64 + "?X-Amz-Signature=s3cr3t"),
                AMD64)
            .succeeds();
    assertThat(outcome.out())
        .startsWith("POST " + server.url("/api/v2/admin/terraform-versions"))
        .contains("\"version\": \"1.11.4-bundle2023111422\"")
        .doesNotContain(MockEnterprise.TOKEN, "s3cr3t");
    assertThat(writes()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          -layout=packed | It is packed
          -layout=packed -bare | It is packed
          -tool=opentofu | not OpenTofu
          -platform=darwin_arm64 -bare | Its platforms are: darwin_arm64
          -platform=linux_amd64,linux_arm64 | Its platforms are: linux_amd64, linux_arm64
          -since=terraform_1.11.4-bundle2023111422_linux_amd64.zip | It is a delta
          """)
  void aShapeThatEnterpriseCannotReadIsRefused(String flags, String message) {
    assertThat(build(flags.split(" ")).succeeds().out()).contains("Not for Terraform Enterprise");
    publish("out.zip", "-name=1.11.4", "-skip-url-check").fails(message);
    assertThat(server.requests("/api/.*")).isEmpty();
  }

  @Test
  void aBundleWhoseManifestWasDeletedDoesNotPassForABareOne() throws IOException {
    build().succeeds();
    Zips.edit(out(), work.resolve("edited.zip"), Collections.singletonMap("bundle.json", null));
    publish("edited.zip", "-name=1.11.4", "-skip-url-check").fails("has no bundle.json");
    assertThat(server.requests("/api/.*")).isEmpty();
  }

  @Test
  void aBareCoreIsKnownByItsExecutable() throws IOException {
    write(
        "core.zip",
        Zips.of(
            Zips.program(
                "terraform",
                HexFormat.of().parseHex("7f454c46020101000000000000000000" + "0200b700"))));
    publish("core.zip", "-skip-url-check").fails("Pass one, such as -name=");
    assertThat(publish("core.zip", "-skip-url-check", "-name=1.11.4").succeeds().out())
        .contains("linux_arm64");
  }

  @Test
  void theTokenMayComeFromTerraformAndRefusalsAreExplained() throws IOException {
    variables.put("TFE_TOKEN", "ordinary-user");
    publish(AMD64).fails("not a site admin's");
    variables.put("TFE_TOKEN", "expired-token");
    publish(AMD64).fails("The token was refused");
    variables.remove("TFE_TOKEN");
    publish(AMD64).fails("There is no token for " + server.host());
    cliConfig("credentials \"" + server.host() + "\" { token = \"" + MockEnterprise.TOKEN + "\" }");
    publish(AMD64, "-name=1.11.4-other")
        .fails("answered 422. invalid attribute: Version is invalid");
    server.behave();
    AtomicBoolean limited = new AtomicBoolean();
    server.on(
        "/api/.*",
        exchange -> {
          if (exchange.getRequestMethod().equals("POST") && !limited.getAndSet(true)) {
            TestServer.reply(exchange, 429, "", "X-RateLimit-Reset", "0.5");
          } else {
            enterprise.handle(exchange);
          }
        });
    variables.put("TF_REGISTRY_DISCOVERY_RETRY", "1");
    assertThat(publish(AMD64).succeeds().err()).contains("in 0.5 s");
  }

  @Test
  void aBundleWithNoCoreIsNotOfferedToEnterpriseWhateverItsName() throws IOException {
    configOfOne("1.0.0");
    assertThat(build("-platform=linux_amd64", "-output=" + AMD64).succeeds().out())
        .contains("Not for Terraform Enterprise");
  }

  @Test
  void aWriteWhoseReplyIsLostIsNotSentAgain() {
    variables.put("TF_REGISTRY_DISCOVERY_RETRY", "2");
    server.behave();
    server.on(
        "/api/.*",
        exchange -> {
          if (exchange.getRequestMethod().equals("POST")) {
            exchange.close();
          } else {
            enterprise.handle(exchange);
          }
        });
    publish(AMD64).fails("may or may not have taken effect");
    assertThat(writes()).containsExactly("POST");
  }

  @Test
  void aSplitZipIsRegisteredWithTheHashOfTheWhole() throws IOException {
    build("-output=.", "-split=2kB").succeeds();
    bundle(
            "publish",
            "-host=" + server.host(),
            "-url=" + server.url("/up/" + AMD64),
            AMD64 + ".001")
        .succeeds();
    assertThat(work.resolve(AMD64 + ".002")).exists();
    assertThat(enterprise.last().get("version").string()).isEqualTo("1.11.4-bundle2023111422");
    assertThat(enterprise.last().get("sha").string())
        .isEqualTo(ContentDigest.of(work.resolve(AMD64)).sha256().hex());
  }

  @Test
  void oneCommandUploadsAndRegisters() throws IOException {
    server.on(
        "/files/b.zip",
        exchange -> {
          if (exchange.getRequestMethod().equals("PUT")) {
            server.files().put("/files/b.zip", exchange.getRequestBody().readAllBytes());
            TestServer.reply(exchange, 201, "");
          } else {
            server.serve(exchange);
          }
        });
    String[] upload = {
      "publish",
      "-upload",
      "-json",
      "-host=" + server.host(),
      "-url=" + server.url("/files/b.zip"),
      AMD64
    };
    Function<String, String[]> with =
        flag -> Stream.concat(Stream.of(upload), Stream.of(flag)).toArray(String[]::new);
    assertThat(bundle(with.apply("-dry-run")).succeeds().json().get("uploaded").list()).hasSize(1);
    assertThat(server.files()).doesNotContainKey("/files/b.zip");
    server.put("/files/b.zip", "another version's");
    bundle(upload).fails("already holds other bytes", "-force");
    assertThat(writes()).isEmpty();

    bundle(with.apply("-force")).succeeds();

    assertThat(work.resolve(AMD64)).hasBinaryContent(server.files().get("/files/b.zip"));
    assertThat(writes()).containsExactly("POST");
    assertThat(bundle(upload).succeeds().json().get("action").string()).isEqualTo("unchanged");
    assertThat(server.requests("/files/b.zip"))
        .allMatch(seen -> seen.authorization().isEmpty())
        .filteredOn(seen -> seen.method().equals("PUT"))
        .hasSize(1);
  }

  @Test
  void aCutUploadIsSentAgain() {
    AtomicInteger tries = new AtomicInteger();
    server.on(
        "/files/b.zip",
        exchange -> {
          boolean put = exchange.getRequestMethod().equals("PUT");
          int attempt = put ? tries.incrementAndGet() : 0;
          if (attempt == 1) {
            throw new IOException("cut on purpose");
          }
          exchange.getRequestBody().readAllBytes();
          TestServer.reply(exchange, !put ? 404 : attempt == 2 ? 503 : 201, "");
        });
    bundle(
            "publish",
            "-upload",
            "-skip-url-check",
            "-host=" + server.host(),
            "-url=" + server.url("/files/b.zip"),
            AMD64)
        .succeeds();
    assertThat(tries).hasValue(3);
  }
}
