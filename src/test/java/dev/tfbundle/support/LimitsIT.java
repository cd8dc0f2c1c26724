package dev.tfbundle.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each limit gives its own refusal, and not an out-of-memory error, in a 64 MB heap. */
@Tag("slow")
class LimitsIT extends Workspace {
  @BeforeEach
  void publish() throws IOException {
    variables.put("BUNDLE_JAVA_OPTS", "-Xmx64m");
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
  }

  private void assertRefusedWith(String... messages) throws IOException {
    assertThat(launch(buildArguments()).fails(messages).err())
        .doesNotContain("out of memory", "\tat ");
    assertThat(out()).doesNotExist();
  }

  private void publishZip(byte[] zip) {
    registry.release("acme/one", "1.0.0").platforms(HERE).zip(zip).publish();
  }

  private static void sendForever(HttpExchange exchange) throws IOException {
    exchange.sendResponseHeaders(200, 0);
    byte[] blanks = " ".repeat(1 << 16).getBytes(UTF_8);
    // Far past every limit that is tested this way, and yet bounded.
    for (int i = 0; i < 1 << 14; i++) {
      exchange.getResponseBody().write(blanks);
    }
  }

  @Test
  void aHugeOrDeepConfig() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(work.resolve("bundle.hcl").toFile(), "rw")) {
      file.setLength(33 << 20);
    }
    assertRefusedWith("bundle.hcl is larger than the limit of 32 MiB");
    launch("plan", "/dev/zero").fails("larger than the limit of 32 MiB");
    for (String opener : List.of("[", "{ a = ", "(", "!", "\"${", "f(")) {
      config("platforms = " + opener.repeat(100_000));
      build().fails("200 levels deep");
    }
    config("{\"a\": " + "[".repeat(100_000));
    assertRefusedWith("200 levels deep");
  }

  @Test
  void severalEndlessRepliesAtOnce() throws IOException {
    config(
        "providers {\n"
            + IntStream.range(0, 8).mapToObj(i -> "p" + i + " = [\"1\"]\n").collect(joining())
            + "}");
    server.on(".*/versions", LimitsIT::sendForever);
    assertRefusedWith(
        "p0/versions is larger than the limit of 32 MiB",
        "p7/versions is larger than the limit of 32 MiB");
  }

  @Test
  void aDeepReply() throws IOException {
    server.put("/v1/providers/acme/one/versions", "[".repeat(1_000_000));
    assertRefusedWith("200 levels deep");
  }

  @ParameterizedTest
  @ValueSource(strings = {".*SUMS", ".*sig"})
  void anEndlessChecksumListOrSignature(String path) throws IOException {
    server.on(path, LimitsIT::sendForever);
    assertRefusedWith("larger than the limit of 1 MiB");
  }

  @Test
  void aHugeKey() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .advertising(new PublisherKey(SampleRegistry.publisher().armor() + " ".repeat(1 << 20), ""))
        .publish();
    assertRefusedWith("larger than the limit of 1 MiB");
  }

  @Test
  void aDownloadThatAnnouncesTooMuch() throws IOException {
    server.on(
        ".*zip",
        exchange -> {
          exchange.sendResponseHeaders(200, 5L << 30);
          exchange.getResponseBody().flush();
        });
    assertRefusedWith("larger than the limit of 4 GiB");
  }

  @Test
  void aZipThatLiesAboutItsSize() throws IOException {
    publishZip(
        Zips.declaring(Zips.of(Zips.program("terraform-provider-one", new byte[200 << 20])), 1000));
    assertRefusedWith("is not the 1000 bytes that the zip declares");
  }

  @Test
  void aZipThatDeclaresTooMuch() throws IOException {
    byte[] zip = Zips.of(IntStream.range(0, 5).mapToObj(i -> Zips.file("f" + i, "x")).toList());
    ByteBuffer fields = ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN);
    Pattern.compile("PK\1\2")
        .matcher(new String(zip, ISO_8859_1))
        .results()
        .forEach(header -> fields.putInt(header.start() + 24, 0xF0000000));
    publishZip(zip);
    assertRefusedWith("larger than the limit of 16 GiB");
  }

  @Test
  void aZipWithTooManyEntries() throws IOException {
    publishZip(Zips.of(IntStream.range(0, 100_001).mapToObj(i -> Zips.file("f" + i, "")).toList()));
    assertRefusedWith("more than the limit of 100,000 entries");
  }
}
