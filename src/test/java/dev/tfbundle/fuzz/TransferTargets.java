package dev.tfbundle.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.git.GitCommitContents;
import dev.tfbundle.format.git.GitFetchRequest;
import dev.tfbundle.format.git.GitPackReader;
import dev.tfbundle.format.git.GitPackWriter;
import dev.tfbundle.format.git.GitRefAdvertisement;
import dev.tfbundle.format.storage.PartsInMemory;
import dev.tfbundle.format.storage.SplitZipChecksums;
import dev.tfbundle.format.storage.SplitZipNames;
import dev.tfbundle.net.oci.AuthChallenge;
import dev.tfbundle.net.oci.OciResponseParser;
import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.site.server.ByteRange;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okio.Buffer;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** Reads an input as what a git client, a browser, a registry or a carried disk may deliver. */
final class TransferTargets {
  private static final String ID = "a".repeat(40);
  private static final String DIGEST = "sha256:" + "a".repeat(64);
  private static final HttpUrl REGISTRY = HttpUrl.get("https://registry.test/v2/a/tags/list");
  private static final int CHECKSUM_BYTES = 20;
  private static final byte[] ZIP = Zips.of(Zips.file("a", "content content content"));
  private static final List<byte[]> PARTS =
      List.of(Arrays.copyOf(ZIP, 60), Arrays.copyOfRange(ZIP, 60, ZIP.length));
  private static final SplitZipNames NAMES =
      new SplitZipNames(EstateTargets.temporaryDir().resolve("a.zip"));

  static final Map<String, FuzzTargets.Target> TARGETS =
      Map.of(
          "git-request",
          new FuzzTargets.Target(
              GitFetchRequest::parse,
              List.of(
                  ("0032want " + ID + "\n000ddeepen 1\n00000032have " + ID + "\n0009done\n")
                      .getBytes(UTF_8))),
          "git-refs",
          FuzzTargets.text(
              refs -> GitRefAdvertisement.asListing(refs.getBytes(UTF_8)),
              "001e# service=git-upload-pack\n00000044" + ID + " HEAD\0symref=HEAD:refs/\n0000"),
          "git-pack",
          new FuzzTargets.Target(TransferTargets::pack, List.of(unsealedPack())),
          "git-tree",
          new FuzzTargets.Target(
              TransferTargets::tree, List.of(("160000 a\0" + "b".repeat(20)).getBytes(UTF_8))),
          "range",
          FuzzTargets.text(TransferTargets::range, "bytes=0-9", "bytes=-5", "bytes=99-"),
          "part-list",
          new FuzzTargets.Target(
              list -> parts(list, PARTS.get(1)),
              List.of(SplitZipChecksums.render(NAMES, PARTS.stream().map(Sha256::of).toList()))),
          "last-part",
          new FuzzTargets.Target(last -> parts(null, last), List.of(PARTS.get(1))),
          "part-name",
          FuzzTargets.text(TransferTargets::partName, "a.zip.001", "a.zip.parts"),
          "oci-header",
          FuzzTargets.text(
              TransferTargets::header,
              "Bearer realm=\"https://a.test/\\\"t\",service=b, Basic",
              "</v2/a?last=b>; rel=\"next\""),
          "oci-reply",
          new FuzzTargets.Target(
              TransferTargets::reply,
              List.of(
                  "{\"access_token\": \"a-token\"}".getBytes(UTF_8),
                  """
                  {"artifactType": "t", "layers": [{"mediaType": "%s", "digest": "%s"}]}
                  """
                      .formatted(OciTypes.ZIP, DIGEST)
                      .getBytes(UTF_8))));

  private TransferTargets() {}

  /** Adds the checksum, which no changed input would get right. */
  private static void pack(byte[] unsealed) {
    Buffer pack = new Buffer().write(unsealed).write(ByteString.of(unsealed).sha1());
    try {
      GitPackReader.read(RandomAccessBytes.of(pack.readByteArray()), ID);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void tree(byte[] tree) {
    byte[] commit =
        ("tree " + GitPackReader.idOf(GitPackReader.Type.TREE, tree, ID) + "\n").getBytes(UTF_8);
    try {
      GitCommitContents.read(
          RandomAccessBytes.of(packOf(commit, tree)),
          GitPackReader.idOf(GitPackReader.Type.COMMIT, commit, ID));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static byte[] unsealedPack() {
    byte[] pack = packOf("a commit".getBytes(UTF_8), new byte[200]);
    return Arrays.copyOf(pack, pack.length - CHECKSUM_BYTES);
  }

  private static byte[] packOf(byte[] commit, byte[] tree) {
    ByteArrayOutputStream pack = new ByteArrayOutputStream();
    try (GitPackWriter writer = new GitPackWriter(pack, 2)) {
      writer.add("commit", commit.length, new ByteArrayInputStream(commit));
      writer.add("tree", tree.length, new ByteArrayInputStream(tree));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return pack.toByteArray();
  }

  private static void range(String header) {
    for (long size : new long[] {0, 1, 100, Long.MAX_VALUE}) {
      ByteRange range = ByteRange.parse(header, size).orElse(new ByteRange(0, size));
      if (range.start() < 0 || range.length() < 0 || range.length() > size - range.start()) {
        throw new AssertionError(range + " is outside " + size + " bytes");
      }
    }
  }

  private static void parts(byte @Nullable [] list, byte[] last) {
    try {

      Files.deleteIfExists(NAMES.list());
      if (list != null) {
        Files.write(NAMES.list(), list);
      }
      PartsInMemory.check(NAMES, PARTS.get(0), last);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void partName(String name) {
    // No file has other characters in its name under every locale.
    Path file = NAMES.whole().resolveSibling(name.replaceAll("[^\\x01-\\x7f]|/", "_"));
    Optional<SplitZipNames> names = SplitZipNames.around(file);
    if (names.isPresent()
        && !(Disk.parent(names.get().list()).equals(Disk.parent(file))
            && SplitZipNames.around(names.get().part(1)).equals(names))) {
      throw new AssertionError(file + " leads to another set of parts");
    }
  }

  private static void header(String value) {
    AuthChallenge.parse(value);
    Headers headers = new Headers.Builder().addUnsafeNonAscii("Link", value).build();
    OciResponseParser.nextPage(
        new dev.tfbundle.net.HttpResponse(REGISTRY, 200, "OK", headers, ByteString.EMPTY));
  }

  private static void reply(byte[] body) {
    Json reply =
        new dev.tfbundle.net.HttpResponse(REGISTRY, 200, "OK", Headers.of(), ByteString.of(body))
            .json();
    if (reply.get("layers").isPresent()) {
      OciResponseParser.digest(OciResponseParser.zipLayer(reply, "t"));
    } else {
      // This throws if the token cannot stand in a header.
      Headers.of("Authorization", "Bearer " + OciResponseParser.token(reply));
    }
  }
}
