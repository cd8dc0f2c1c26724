package dev.tfbundle.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/**
 * Writes the benchmark's registry and release site to disk: real Go binaries, signed for this run.
 */
final class Workload {
  static final String PLATFORM = Platform.ofThisMachine().toString();
  static final String VERSION = "1.0.0";
  static final List<String> VERSIONS = List.of(VERSION, "2.0.0");

  private final Path site;
  private final SampleRegistry registry;
  private final byte[] binary;
  private final byte[] deflatedBinary;
  private final String coreVersion;
  private int providers;

  Workload(Path site) throws IOException {
    this.site = site;
    registry = new SampleRegistry(new FilesOnDisk());
    binary = Files.readAllBytes(Path.of(Programs.require(Tool.OPENTOFU)));
    deflatedBinary = deflateOpenEnded(binary);
    coreVersion = Programs.version(Tool.TERRAFORM);
    byte[] core = Files.readAllBytes(Path.of(Programs.require(Tool.TERRAFORM)));
    registry.publishCore(
        Tool.TERRAFORM,
        coreVersion,
        SampleRegistry.coreKey(),
        List.of(PLATFORM),
        platform -> zip("terraform", core, deflateOpenEnded(core), 1, ""));
  }

  /** A config for core and this many providers, in two versions each. */
  String config(int count) {
    for (; providers < count; providers++) {
      for (String version : VERSIONS) {
        String name = "terraform-provider-p" + providers + "_v" + version + "_x5";
        registry
            .release("acme/p" + providers, version)
            .platforms(PLATFORM)
            .zip(zip(name, binary, deflatedBinary, 1, name))
            .publish();
      }
    }
    return "terraform { version = \""
        + coreVersion
        + "\" }\n"
        + IntStream.range(0, count)
            .mapToObj(
                i ->
                    "providers { p%d = { source = \"acme/p%d\", versions = [\"~> 1.0\", \"~> 2.0\"] } }\n"
                        .formatted(i, i))
            .collect(joining());
  }

  /** The URL paths of those packages, core first. */
  List<String> zips(int count) {
    return Stream.concat(
            Stream.of(
                "/releases/terraform/%s/terraform_%s_%s.zip"
                    .formatted(coreVersion, coreVersion, PLATFORM)),
            IntStream.range(0, count)
                .boxed()
                .flatMap(
                    i ->
                        VERSIONS.stream()
                            .map(
                                version ->
                                    SampleRegistry.zipPath("acme/p" + i, version, PLATFORM))))
        .toList();
  }

  /** Publishes about 190 MB, zipped, and returns its URL path. */
  String publishHuge(String type) {
    return publish(type, binary, deflatedBinary, 8);
  }

  /** Publishes about 5 MB. */
  String publishSmall(String type) {
    byte[] start = Arrays.copyOf(binary, 12_000_000);
    return publish(type, start, deflateOpenEnded(start), 1);
  }

  /** Publishes bytes that do not compress, and so are quick to build from. */
  String publishNoise(String type, int size) {
    byte[] noise = Zips.noise(1_000_000, 0);
    return publish(type, noise, deflateOpenEnded(noise), size / noise.length);
  }

  private String publish(String type, byte[] content, byte[] deflated, int repeats) {
    String name = "terraform-provider-" + type + "_v" + VERSION + "_x5";
    registry
        .release("acme/" + type, VERSION)
        .platforms(PLATFORM)
        .zip(zip(name, content, deflated, repeats, name))
        .publish();
    return SampleRegistry.zipPath("acme/" + type, VERSION, PLATFORM);
  }

  /** A config for these providers. */
  static String listing(List<String> types) {
    return types.stream()
        .map(
            type ->
                "providers { %s = { source = \"acme/%s\", versions = [\"%s\"] } }\n"
                    .formatted(type, type, VERSION))
        .collect(joining());
  }

  /** Terraform code that requires these providers. */
  static String requiring(List<String> types, String version) {
    return types.stream()
        .map(
            type ->
                "    %s = { source = \"acme/%s\", version = \"%s\" }\n"
                    .formatted(type, type, version))
        .collect(joining("", "terraform {\n  required_providers {\n", "  }\n}\n"));
  }

  /** A resource block of about 250 bytes that differs with its number. */
  static String resource(String provider, int number) {
    return """
    resource "%s_instance" "r%d" {
      name  = "${terraform.workspace}-%d"
      image = "%s"
      ports = [for port in [80, 443] : port + %d]
      tags  = { team = "platform", tier = "web" }
      disk {
        size = 20
      }
    }

    """
        .formatted(
            provider,
            number,
            number,
            UUID.nameUUIDFromBytes(Integer.toString(number).getBytes(UTF_8)),
            number % 1000);
  }

  Path file(String urlPath) {
    return site.resolve(urlPath.substring(1));
  }

  /** Deflated once and left open, so that each provider only adds a last block of its own. */
  private static byte[] deflateOpenEnded(byte[] content) {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    deflater.setInput(content);
    byte[] output = new byte[content.length + content.length / 100];
    int length = deflater.deflate(output, 0, output.length, Deflater.SYNC_FLUSH);
    deflater.end();
    return Arrays.copyOf(output, length);
  }

  private static byte[] zip(
      String name, byte[] content, byte[] deflated, int repeats, String appended) {
    byte[] tail = appended.getBytes(UTF_8);
    byte[] lastBlock =
        ByteBuffer.allocate(5 + tail.length)
            .order(ByteOrder.LITTLE_ENDIAN)
            .put((byte) 1)
            .putShort((short) tail.length)
            .putShort((short) ~tail.length)
            .put(tail)
            .array();
    CRC32 crc = new CRC32();
    ByteBuffer stream = ByteBuffer.allocate(repeats * deflated.length + lastBlock.length);
    for (int i = 0; i < repeats; i++) {
      crc.update(content);
      stream.put(deflated);
    }
    stream.put(lastBlock);
    crc.update(tail);
    ZipArchiveEntry entry = new ZipArchiveEntry(name);
    entry.setMethod(ZipEntry.DEFLATED);
    entry.setUnixMode(0100755);
    entry.setCrc(crc.getValue());
    entry.setSize((long) repeats * content.length + tail.length);
    entry.setCompressedSize(stream.capacity());
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(stream.capacity() + 1024);
    try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
      zip.addRawArchiveEntry(entry, new ByteArrayInputStream(stream.array()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Gigabytes do not fit the in-memory map that the tests use. */
  private final class FilesOnDisk extends AbstractMap<String, byte[]> {
    @Override
    public byte[] put(String path, byte[] content) {
      try {
        Disk.replace(file(path), content);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return null;
    }

    @Override
    public byte[] get(Object path) {
      return Disk.read(file(path.toString()), Integer.MAX_VALUE);
    }

    @Override
    public Set<Map.Entry<String, byte[]>> entrySet() {
      throw new UnsupportedOperationException();
    }
  }
}
