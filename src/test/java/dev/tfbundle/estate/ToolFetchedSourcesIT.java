package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestProxy;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * S3, GCS and Mercurial sources. The keys are made up, and every host name leads to the test's
 * server.
 */
@Tag("slow")
class ToolFetchedSourcesIT extends ModuleWorkspace {
  private static final String KEY_ID = "MADEUPKEYID";
  private static final String CODE =
      requiring("one", "1.0.0") + calling("inner", "acme/inner/aws", "1.0.0");

  private TestProxy proxy;

  @BeforeEach
  void publish() throws IOException {
    proxy = new TestProxy(server.port(), "user:word");
    List.of("HTTPS_PROXY", "HTTP_PROXY")
        .forEach(name -> variables.put(name, "http://user:word@" + proxy.address()));
    variables.putAll(
        Map.of(
            "AWS_EC2_METADATA_DISABLED",
            "true",
            "AWS_METADATA_URL",
            "http://127.0.0.1:1",
            "GCE_METADATA_HOST",
            "127.0.0.1:1",
            "AWS_ACCESS_KEY_ID",
            KEY_ID,
            "AWS_SECRET_ACCESS_KEY",
            "made-up-secret",
            "GOOGLE_OAUTH_ACCESS_TOKEN",
            "made-up-token",
            "STORAGE_EMULATOR_HOST",
            server.url("")));
    registry.publish("acme/one", "1.0.0");
    publishModuleZip("inner", "1.0.0", Zips.file("main.tf", ""));
    server.files().put("/bucket/m.zip", Zips.of(Zips.file("sub/main.tf", CODE)));
    // Terraform 1.11 takes the "s3" of s3.REGION.amazonaws.com for the name of a bucket.
    server.files().put("/s3/bucket/m.zip", server.files().get("/bucket/m.zip"));
  }

  @AfterEach
  void stopProxy() throws IOException {
    proxy.close();
  }

  private void packageAndInit(Tool tool, String source) throws IOException {
    Programs.require(tool);
    write("app/main.tf", calling("m", source));
    packageDirectory("app", "-tool=" + tool).succeeds();
    assertThat(server.requests("/modules/inner-1.0.0.zip")).as("fetched by us alone").hasSize(1);
    assertThat(Zips.read(out()).keySet()).noneMatch(path -> path.contains("/.hg/"));
    bundle("verify", "out.zip").succeeds();
    Sha256 first = ContentDigest.of(out()).sha256();
    goOffline();
    packageDirectory("app", "-tool=" + tool, "-offline").succeeds();
    assertThat(ContentDigest.of(out()).sha256()).isEqualTo(first);
    assertThat(initFromBundle(tool, "app", "app").succeeds().out()).doesNotContain("Downloading");
  }

  @ParameterizedTest
  @CsvSource({
    "TERRAFORM,s3::https://s3.amazonaws.com/bucket/m.zip//sub",
    "OPENTOFU,s3::https://s3.amazonaws.com/bucket/m.zip//sub",
    "TERRAFORM,bucket.s3-eu-west-1.amazonaws.com/m.zip//sub",
    "TERRAFORM,bucket.s3.eu-west-1.amazonaws.com/m.zip//sub",
    "OPENTOFU,s3-eu-west-1.amazonaws.com/bucket/m.zip//sub",
    "TERRAFORM,gcs::https://www.googleapis.com/storage/v1/bucket/m.zip//sub",
    "OPENTOFU,www.googleapis.com/storage/v1/bucket/m.zip//sub"
  })
  void aBucketsModuleInitialisesOffline(Tool tool, String source) throws IOException {
    packageAndInit(tool, source);
    assertThat(server.requests(".*/bucket/m.zip"))
        .isNotEmpty()
        .allMatch(request -> !source.contains("s3") || request.authorization().contains(KEY_ID));
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aMercurialModuleInitialisesOffline(Tool tool) throws IOException {
    Path repository = write("../repos/m/main.tf", CODE).getParent();
    run(
            repository,
            "sh",
            "-ec",
            "\"$0\" init; hg commit -qAm one -u test; hg tag -u test v1; echo broken >main.tf; hg"
                + " commit -m two -u test",
            Programs.require("hg"))
        .succeeds();
    write("app/main.tf", calling("m", "hg::file://" + repository + "?rev=v1"));
    packageDirectory("app", "-tool=" + tool).endsWith(0, "S3, GCS and Mercurial sources");
    assertThat(Zips.read(out()).keySet()).noneMatch(path -> path.contains("/.hg/"));
    goOffline();
    assertThat(initFromBundle(tool, "app", "app").succeeds().out()).doesNotContain("Downloading");
  }

  @Test
  void aRegistryMayAnswerWithABucketAndItsKeysAreKeptOut() throws IOException {
    publishModule(
        "far",
        "1.0.0",
        "s3::https://s3.amazonaws.com/bucket/m.zip//sub?aws_access_key_id=THEIRKEYID&aws_access_key_secret=their-secret");
    server.onNext(
        1,
        "/bucket/m.zip",
        exchange ->
            TestServer.reply(
                exchange,
                403,
                "<Error><Code>Denied</Code><Message>THEIRKEYID their-secret"
                    + " made-up-secret</Message></Error>"));
    Programs.require(Tool.TERRAFORM);
    write("app/main.tf", calling("m", "acme/far/aws"));
    assertThat(packageDirectory("app").fails("could not fetch it", "Denied").err())
        .doesNotContain("THEIRKEYID", "-secret");
    packageAndInit(Tool.TERRAFORM, "acme/far/aws");
    assertThat(run(root, "grep", "-rl", "their-secret", "home/.cache", "extracted").out())
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"aws_access_key_id", "aws_access_key_secret", "aws_access_token"})
  void aKeyInTheQueryIsRefused(String name) throws IOException {
    write(
        "app/main.tf",
        calling("m", "s3::https://s3.amazonaws.com/bucket/m.zip?" + name + "=hunter22"));
    assertThat(packageDirectory("app").fails("holds a password, token or key").err())
        .doesNotContain("hunter22");
    assertThat(server.requests("/bucket/.*")).isEmpty();
  }

  @Test
  void aChangedObjectIsFetchedAgainAndBreaksAPin() throws IOException {
    Programs.require(Tool.TERRAFORM);
    write("app/main.tf", calling("m", "s3::https://s3.amazonaws.com/bucket/m.zip//sub"));
    packageDirectory("app").succeeds();
    Files.move(out(), work.resolve("old.zip"));
    server.files().put("/bucket/m.zip", Zips.of(Zips.file("sub/main.tf", CODE + "# more")));
    packageDirectory("app", "-pin=old.zip").fails("has changed since the pinned bundle");
  }

  @Test
  void withNoToolOnPathTheBundledOneFetches() throws IOException {
    registry.publishCore(
        Tool.OPENTOFU,
        "1.6.2",
        SampleRegistry.coreKey(),
        List.of(HERE),
        platform -> Programs.zipped(Tool.OPENTOFU));
    write("app/main.tf", calling("m", "s3::https://s3.amazonaws.com/bucket/m.zip//sub"));
    variables.put("PATH", root.resolve("empty").toString());
    packageDirectory("app", "-tool=opentofu").fails("Put either on PATH");
    assertThat(packageDirectory("app", "-tool=opentofu", "-core-version=1.6.2").succeeds().out())
        .contains("acme/one");
  }

  @Test
  void onlyTheExpectedFailureCountsAsAFetch() throws IOException {
    Disk.setMode(
        write(
            "../bin/terraform",
            "#!/bin/sh\n"
                + "/bin/mkdir -p .terraform/modules/m\n"
                + "echo 'Error: Half of it' >&2\n"
                + "exit 1\n"),
        true);
    variables.put("PATH", root + "/bin");
    write("app/main.tf", calling("m", "s3::https://s3.amazonaws.com/bucket/m.zip"));
    packageDirectory("app").fails("Half of it");
  }
}
