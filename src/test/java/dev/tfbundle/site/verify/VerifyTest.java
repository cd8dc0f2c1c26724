package dev.tfbundle.site.verify;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.TrustedKeys;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VerifyTest extends Workspace {
  private static final String PROGRAM =
      "plugins/registry.terraform.io/acme/one/1.0.0/linux_amd64/terraform-provider-one_v1.0.0_x5";

  @BeforeEach
  void publish() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publishCore(Tool.TERRAFORM, "0.12.31");
    registry
        .release("acme/one", "1.0.0")
        .with(Zips.file("docs/", ""), Zips.file("docs/a.txt", "a\n"), Zips.file("empty", ""))
        .publish();
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "platforms = [\"linux_amd64\"]\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1\"] } }");
    write("../secret.key", TestKey.named("builder").secretKey("open sesame"));
    write("../builder.asc", TestKey.named("builder").armor());
    variables.put("BUNDLE_SIGN_PASSPHRASE", "open sesame");
  }

  private Outcome verifyEdited(Map<String, byte[]> changes, String... flags) throws IOException {
    Zips.edit(out(), work.resolve("edited.zip"), changes);
    return bundle(
        Stream.concat(Stream.of("verify", "edited.zip"), Stream.of(flags)).toArray(String[]::new));
  }

  /** The changes, with SHA256SUMS mended to fit them. */
  private Map<String, byte[]> mended(Map<String, byte[]> changes) throws IOException {
    SortedMap<String, Sha256> sums =
        Sha256SumsFile.parse(Zips.text(out(), "SHA256SUMS").getBytes(UTF_8));
    changes.forEach(
        (path, content) ->
            sums.compute(path, (unused, old) -> content == null ? null : Sha256.of(content)));
    Map<String, byte[]> all = new HashMap<>(changes);
    all.put("SHA256SUMS", Sha256SumsFile.render(sums));
    return all;
  }

  /**
   * Swaps a file, and fixes every hash and size that the manifest and the lock file give for it.
   */
  private Map<String, byte[]> forge(String path) throws IOException {
    byte[] evil = SampleRegistry.script("evil");
    Manifest manifest = BundleFiles.readManifest(out());
    List<ManifestPackage> packages =
        manifest.packages().stream()
            .map(
                record -> {
                  if (!record.placement().paths().containsKey(path)) {
                    return record;
                  }
                  SortedMap<String, Sha256> files = new TreeMap<>(record.placement().files());
                  files.put(Disk.name(Path.of(path)), Sha256.of(evil));
                  PackageMetadata old = record.facts();
                  SortedSet<String> lockHashes =
                      old.lockHashes().stream()
                          .map(hash -> hash.equals(old.h1()) ? DirHash.of(files) : hash)
                          .collect(Collectors.toCollection(TreeSet::new));
                  PackageMetadata facts =
                      new PackageMetadata(
                          old.id(),
                          old.fileName(),
                          old.size(),
                          old.unpackedSize(),
                          old.sha256(),
                          DirHash.of(files),
                          old.zipH1(),
                          lockHashes,
                          old.constraints(),
                          old.origin(),
                          old.trust(),
                          old.signer());
                  return new ManifestPackage(
                      facts,
                      new PackageLocation(
                          record.placement().layout(),
                          record.placement().directory(),
                          files,
                          new TreeSet<>()),
                      record.proofs());
                })
            .toList();
    Manifest forged =
        new Manifest(
            manifest.format(),
            manifest.tool(),
            manifest.layout(),
            manifest.platforms(),
            packages,
            List.of(),
            List.of(),
            manifest.signedBy(),
            List.of(),
            manifest.modules(),
            manifest.serving(),
            manifest.code());
    Map<String, byte[]> changes = new HashMap<>(ManifestDerivedFiles.of(forged));
    changes.putAll(Map.of(path, evil, "bundle.json", ManifestWriter.bytes(forged)));
    return mended(changes);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-layout=unpacked",
        "-layout=packed",
        "-core-version=0.12.31",
        "-platform=linux_amd64,windows_amd64"
      })
  void changingOrRemovingAnyOneFileFails(String flag) throws IOException {
    build(flag, "-sign-key=../secret.key").succeeds();
    server.close();
    bundle("verify", "out.zip").succeeds();
    Path folder = Zips.extract(out(), work.resolve("x"));
    for (Zips.Part part : Zips.read(out()).values()) {
      byte[] changed = Arrays.copyOf(part.content(), Math.max(1, part.content().length));
      changed[changed.length / 2] ^= 1;
      verifyEdited(Map.of(part.name(), changed)).fails("Error");
      verifyEdited(Collections.singletonMap(part.name(), null)).fails("Error");
      Files.write(folder.resolve(part.name()), changed);
      bundle("verify", "x").fails("Error");
      Files.write(folder.resolve(part.name()), part.content());
    }
    bundle("verify", "x").succeeds();
  }

  @Test
  void allProblemsAreReported() throws IOException {
    build().succeeds();
    Map<String, byte[]> changes =
        new HashMap<>(Map.of(PROGRAM, new byte[1], "stowaway", new byte[1]));
    changes.put("LICENSE.txt", null);
    Outcome outcome = verifyEdited(changes, "-json").fails("Error");
    assertThat(outcome.json().get("problems").list(Json::string))
        .containsExactlyInAnyOrder(
            "stowaway is extra: SHA256SUMS does not list it.",
            "LICENSE.txt is missing.",
            PROGRAM + " was changed: it does not match SHA256SUMS.");
  }

  @ParameterizedTest
  @ValueSource(strings = {PROGRAM, "terraform"})
  void aSwappedBinaryIsCaughtThoughEveryHashIsMended(String path) throws IOException {
    build().succeeds();
    assertThat(
            verifyEdited(forge(path))
                .fails("Its files are not those of its publisher's zip")
                .err()
                .lines())
        .hasSize(1);
    // In a folder the forgery is consistent, and verify must say that it could not tell.
    Zips.extract(work.resolve("edited.zip"), work.resolve("x"));
    assertThat(bundle("verify", "x").succeeds().out())
        .contains("Not proved:\n  - That unpacked files in a folder are the signed ones")
        .doesNotContain("Byte for byte");
    bundle("verify", "-require-signed", "x").fails("cannot be tied to its signature");
  }

  @Test
  void mendingTheChecksumsDoesNotHideOtherEdits() throws IOException {
    build("-layout=packed").succeeds();
    String index = "plugins/registry.terraform.io/acme/one/1.0.0.json";
    for (String path : List.of("activate.sh", LockFile.NAME, index)) {
      verifyEdited(mended(Map.of(path, (Zips.text(out(), path) + "\n").getBytes(UTF_8))))
          .fails(path + " is not what the bundle's content calls for");
    }
    verifyEdited(mended(Map.of("plugins/extra", new byte[1])))
        .fails("the manifest does not account for it");
    String manifest = Zips.text(out(), "bundle.json");
    for (String level : List.of("official", "local")) {
      verifyEdited(
              mended(Map.of("bundle.json", manifest.replace("self-signed", level).getBytes(UTF_8))))
          .fails("The manifest calls it " + level);
    }
    verifyEdited(
            mended(
                Map.of(
                    "bundle.json",
                    manifest
                        .replaceFirst(
                            "\"format_version\": \\d+",
                            "\"format_version\": " + (Manifest.CURRENT_FORMAT + 1))
                        .getBytes(UTF_8))))
        .fails("Use a newer release");
  }

  @Test
  void itSaysWhatItProvedAndWhatItCouldNot() throws IOException {
    trustedKeys =
        new TrustedKeys(
            SampleRegistry.coreKey().fingerprint(),
            trustedKeys.opentofu(),
            trustedKeys.partnerKey());
    write("plugins/terraform-provider-own_v1.0.0", "own");
    write("bundle.hcl", read("bundle.hcl") + "\nproviders { own = [\"1\"] }");
    build().succeeds();
    Json result = bundle("verify", "-json", "out.zip").succeeds().json();
    assertThat(result.get("proved").list(Json::string))
        .anyMatch(
            claim -> claim.contains("official key " + SampleRegistry.coreKey().fingerprint()));
    assertThat(result.get("not_proved").list(Json::string))
        .satisfiesExactly(
            claim ->
                assertThat(claim)
                    .contains(SampleRegistry.publisher().fingerprint(), "proves only consistency"),
            claim -> assertThat(claim).contains("no publisher signed", "hashicorp/own"),
            claim -> assertThat(claim).contains("it is not signed"));
    bundle("verify", "-require-signed", "out.zip").fails("hashicorp/own", "in-house package");
    build("-sign-key=../secret.key").succeeds();
    bundle("verify", "-require-signed", "-key=../builder.asc", "out.zip").succeeds();
    build("-bare").succeeds();
    bundle("verify", "out.zip").fails("built with -bare");
  }

  @Test
  void aKeyDemandsItsSignature() throws IOException {
    build().succeeds();
    bundle("verify", "-key=../builder.asc", "out.zip").fails("The bundle is not signed");
    bundle("install", "-key=../builder.asc", "out.zip", "dir").fails("The bundle is not signed");
    assertThat(build("-sign-key=../secret.key").succeeds().out())
        .containsPattern("\nSigned by [0-9A-F]{40} ");
    build("-sign-key=../secret.key", "-output=again.zip").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("again.zip"));
    assertThat(bundle("verify", "-key=../builder.asc", "out.zip").succeeds().out())
        .contains("signed by the key you gave");
    bundle("verify", "-key=../core.asc", "out.zip").fails("SHA256SUMS.sig: It is by the key");
    verifyEdited(forge(PROGRAM), "-key=../builder.asc").fails("does not match what it signs");
    variables.put("BUNDLE_SIGN_PASSPHRASE", "not the one");
    build("-sign-key=../secret.key").fails("BUNDLE_SIGN_PASSPHRASE does not open it");
    build("-sign-key=../builder.asc").fails("not a readable OpenPGP secret key");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ed25519", "rsa2048"})
  void gpgAcceptsTheSignatureMadeWithItsOwnKey(String algorithm) throws IOException {
    variables.put("GNUPGHOME", Files.createDirectory(root.resolve("g")).toString());
    String gpg = "\"$0\" --batch --pinentry-mode loopback --passphrase 'open sesame' ";
    try {
      run(
              work,
              "sh",
              "-ec",
              gpg
                  + "--quick-generate-key Builder "
                  + algorithm
                  + " cert; key=$("
                  + gpg
                  + "--list-keys --with-colons | grep ^fpr | cut -d: -f10); "
                  + gpg
                  + "--quick-add-key $key "
                  + algorithm
                  + " sign; "
                  + gpg
                  + "--armor --export-secret-subkeys >secret.asc; "
                  + gpg
                  + "--export >public.gpg",
              Programs.require("gpg"))
          .succeeds();
      build("-sign-key=secret.asc").succeeds();
      bundle("verify", "-key=public.gpg", "out.zip").succeeds();
      assertThat(
              run(
                      Zips.extract(out(), work.resolve("x")),
                      "gpg",
                      "--verify",
                      "SHA256SUMS.sig",
                      "SHA256SUMS")
                  .succeeds()
                  .err())
          .contains("Good signature");
    } finally {
      run(work, "sh", "-c", "gpgconf --kill all");
    }
  }

  @Test
  void aLinkOrALostExecuteBitInAFolderFails() throws IOException {
    build().succeeds();
    Path folder = Zips.extract(out(), work.resolve("x"));
    Disk.setMode(folder.resolve(PROGRAM), false);
    Files.createSymbolicLink(
        folder.resolve("LICENSE.txt"),
        Files.move(folder.resolve("LICENSE.txt"), work.resolve("elsewhere")));
    bundle("verify", "x").fails(PROGRAM + " is not executable", "LICENSE.txt is a link");
  }

  @Test
  void aZipThatUnzipWouldReadDifferentlyFailsThoughItsSignatureHolds() throws IOException {
    build("-sign-key=../secret.key").succeeds();
    byte[] zip = Files.readAllBytes(out());
    ZipEntryInfo script =
        ZipDirectoryReader.read(RandomAccessBytes.of(zip), 100).stream()
            .filter(member -> member.name().equals("activate.sh"))
            .findFirst()
            .orElseThrow();
    int header = (int) script.headerOffset();
    int central = new String(zip, ISO_8859_1).lastIndexOf("activate.sh") - 46;
    // The local flags, CRC and both sizes; the set-user-ID bit; the number of entries.
    for (int offset :
        new int[] {
          header + 6, header + 14, header + 18, header + 22, central + 41, zip.length - 12
        }) {
      byte[] changed = zip.clone();
      changed[offset] ^= 8;
      write("edited.zip", changed);
      bundle("verify", "-key=../builder.asc", "edited.zip")
          .fails("unzip might extract other files");
    }
    for (String padded :
        List.of("hidden" + new String(zip, ISO_8859_1), new String(zip, ISO_8859_1) + "hidden")) {
      write("edited.zip", padded.getBytes(ISO_8859_1));
      bundle("verify", "-key=../builder.asc", "edited.zip")
          .fails("unzip might extract other files");
    }
  }
}
