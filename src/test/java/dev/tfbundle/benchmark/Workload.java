package dev.tfbundle.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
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
  static final List<String> VERSIONS = List.of("1.0.0", "2.0.0");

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
        platform -> zip("terraform", core, deflateOpenEnded(core), ""));
  }

  /** A config for core and this many providers, in two versions each. */
  String config(int count) {
    for (; providers < count; providers++) {
      for (String version : VERSIONS) {
        String name = "terraform-provider-p" + providers + "_v" + version + "_x5";
        registry
            .release("acme/p" + providers, version)
            .platforms(PLATFORM)
            .zip(zip(name, binary, deflatedBinary, name))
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

  Path file(String urlPath) {
    return site.resolve(urlPath.substring(1));
  }

  /** Deflated once and left open, so that each provider only adds a last block of its own. */
  private static byte[] deflateOpenEnded(byte[] content) {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    deflater.setInput(content);
    byte[] output = new byte[content.length];
    int length = deflater.deflate(output, 0, output.length, Deflater.SYNC_FLUSH);
    deflater.end();
    return Arrays.copyOf(output, length);
  }

  private static byte[] zip(String name, byte[] content, byte[] deflated, String appended) {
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
    crc.update(content);
    crc.update(tail);
    ZipArchiveEntry entry = new ZipArchiveEntry(name);
    entry.setMethod(ZipEntry.DEFLATED);
    entry.setUnixMode(0100755);
    entry.setCrc(crc.getValue());
    entry.setSize(content.length + tail.length);
    entry.setCompressedSize(deflated.length + lastBlock.length);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(deflated.length + 1024);
    try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
      zip.addRawArchiveEntry(
          entry,
          new SequenceInputStream(
              new ByteArrayInputStream(deflated), new ByteArrayInputStream(lastBlock)));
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
