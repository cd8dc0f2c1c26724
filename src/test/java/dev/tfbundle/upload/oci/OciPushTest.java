package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OciPushTest extends PushWorkspace {
  private static final String TAG = "/v2/" + ONE + "/manifests/1.0.0";
  private static final int CHUNK = BlobUpload.CHUNK;

  private MockRegistry mock;

  @BeforeEach
  void startMock() throws IOException {
    mock = new MockRegistry(server);
    logIn(server.host(), DockerRegistry.PASSWORD);
    registry.publish("acme/one", "1.0.0");
  }

  /** Pushes a zip of a little more than one chunk, and returns its last position. */
  private int pushLarge() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .with(Zips.program("large", Zips.noise(CHUNK + 5000, 1)))
        .platforms("linux_amd64")
        .publish();
    buildOne("linux_amd64");
    push(server.host()).succeeds();
    byte[] zip = server.files().get(SampleRegistry.zipPath("acme/one", "1.0.0", "linux_amd64"));
    assertThat(mock.stored).containsKeys(TAG, "/v2/" + ONE + "/blobs/sha256:" + Sha256.of(zip));
    return zip.length - 1;
  }

  @Test
  void chunksAreAsLongAsAskedAndGoOnFromACut() throws IOException {
    mock.leastChunk = CHUNK + 10;
    mock.mostAtOnce = CHUNK + 10;
    mock.cutChunk = 2;
    int end = pushLarge();
    assertThat(mock.chunks)
        .containsExactly("0-" + (CHUNK + 9), (CHUNK + 10) + "-" + end, (CHUNK + 110) + "-" + end);
  }

  @Test
  void aSessionThatACutEndedIsBegunAgain() throws IOException {
    mock.mostAtOnce = CHUNK;
    mock.cutChunk = 1;
    mock.forgetsCutSessions = true;
    int end = pushLarge();
    assertThat(mock.chunks)
        .containsExactly("0-" + (CHUNK - 1), "0-" + (CHUNK - 1), CHUNK + "-" + end);
  }

  @Test
  void aLargeBlobGoesInOnePiece() throws IOException {
    pushLarge();
    assertThat(mock.chunks).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"201,false", "204,false", "202,true"})
  void chunksFollowARefusalHoweverTheyAreAnswered(int status, boolean hangsUp) throws IOException {
    mock.mostAtOnce = CHUNK;
    mock.chunkStatus = status;
    mock.hangsUpOnLongBodies = hangsUp;
    variables.put("TF_PROVIDER_DOWNLOAD_RETRY", "0");
    int end = pushLarge();
    assertThat(mock.chunks).containsExactly("0-" + (CHUNK - 1), CHUNK + "-" + end);
  }

  @Test
  void aPushThatStoppedIsCompletedAndThenWritesNothing() throws IOException {
    buildOne("linux_amd64");
    mock.takesTags = false;
    push(server.host()).fails("403", "may write");
    assertThat(mock.stored).doesNotContainKey(TAG);

    mock.takesTags = true;
    server.forgetRequests();
    assertThat(push(server.host()).succeeds().json().get("bytes").number()).isZero();
    assertThat(server.requests(".*/uploads/.*")).isEmpty();
    Json index = Json.parse(mock.stored.get(TAG), "index");
    assertThat(index.get("artifactType").string()).isEqualTo("application/vnd.opentofu.provider");
    Json entry = index.get("manifests").list().get(0);
    assertThat(entry.get("artifactType").string())
        .isEqualTo("application/vnd.opentofu.provider-target");
    assertThat(entry.get("platform").get("architecture").string()).isEqualTo("amd64");

    server.forgetRequests();
    push(server.host()).succeeds();
    assertThat(server.requests("/v2/.*"))
        .extracting(TestServer.Seen::method)
        .containsOnly("GET", "HEAD");
  }

  @Test
  void aTagOfAnotherKindIsLeftAlone() throws IOException {
    buildOne("linux_amd64");
    mock.stored.put(TAG, "{\"schemaVersion\":2,\"manifests\":[]}".getBytes(UTF_8));
    push(server.host()).fails("not an OpenTofu provider");
    assertThat(mock.stored).containsOnlyKeys(TAG);
  }

  @Test
  void anUnpackedBundleLacksThePublishersZip() throws IOException {
    buildOne("linux_amd64");
    Zips.extract(out(), work.resolve("unpacked"));
    bundle("push", "unpacked", "oci://" + server.host() + "/tf")
        .fails("publisher's zip", "not an unpacked directory");
    assertThat(mock.stored).isEmpty();
  }

  @Test
  void aGitModuleIsTaggedWithItsGitTagAndItsCommit() throws IOException {
    String commit = commit("net", "v1.0", "main.tf", "# net\n");
    write("app/main.tf", calling("net", "git::https://github.com/acme/net.git?ref=v1.0"));
    packageDirectory("app").succeeds();
    assertThat(push(server.host()).succeeds().json().get("config").string())
        .containsPattern("/tf/modules/github-com-acme-net-git-[0-9a-f]{12}\\?tag=v1.0\"");
    assertThat(mock.stored.keySet())
        .anyMatch(path -> path.endsWith("/manifests/v1.0"))
        .anyMatch(path -> path.endsWith("/manifests/" + commit));
  }

  @Test
  void anInHouseProviderIsZippedFromAnUnpackedBundle() throws IOException {
    Disk.setMode(
        write(
            "plugins/tf.example.test/ops/own/1.0.0/linux_amd64/terraform-provider-own_v1.0.0",
            SampleRegistry.script("own")),
        true);
    config("providers { own = { source = \"tf.example.test/ops/own\", versions = [\"1.0.0\"] } }");
    rebuild("linux_amd64");
    Zips.extract(out(), work.resolve("unpacked"));
    Outcome pushed = bundle("push", "unpacked", "oci://" + server.host() + "/tf").succeeds();
    assertThat(pushed.out())
        .contains(
            "/tf/providers/tf.example.test/${namespace}/${type}\"", "[\"tf.example.test/*/*\"]");
    assertThat(mock.stored).containsKey("/v2/tf/providers/tf.example.test/ops/own/manifests/1.0.0");
    assertThat(listed(push(server.host()), "sent")).isEmpty();
  }
}
