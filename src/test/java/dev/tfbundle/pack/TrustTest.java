package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.TrustedKeys;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.SharedData;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TrustTest extends Workspace {
  private static final String SUMS = SampleRegistry.sumsPath("acme/one", "1.0.0");
  private static final String ZIP = SampleRegistry.zipPath("acme/one", "1.0.0", HERE);

  private final TestKey publisher = SampleRegistry.publisher();
  private final TestKey stranger = TestKey.named("stranger");

  @BeforeEach
  void publishOne() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
  }

  private SampleRegistry.Release one() {
    return registry.release("acme/one", "1.0.0");
  }

  @Test
  void theSummaryShowsLevelAndSigner() {
    assertThat(build().succeeds().out())
        .containsPattern("acme/one +1.0.0 .* self-signed +" + publisher.fingerprint().substring(24))
        .contains("Signer " + publisher.fingerprint());
  }

  @Test
  void aSwappedZipIsRefusedAndNotCached() {
    server.files().put(ZIP, Zips.of(Zips.file("terraform-provider-one", "other")));
    assertRefused("acme/one 1.0.0 (" + HERE + ")", server.url(ZIP), "The checksum does not match");
    assertThat(cache().resolve("packages")).isEmptyDirectory();
    assertThat(cache().resolve("partial")).isEmptyDirectory();
  }

  @Test
  void anEditedChecksumListIsRefused() {
    server.put(SUMS, server.text(SUMS) + "0".repeat(64) + "  extra\n");
    assertRefused("does not match what it signs");
  }

  @Test
  void aHashThatTheListDoesNotGiveIsRefused() {
    String reply = SampleRegistry.downloadPath("acme/one", "1.0.0", HERE);
    byte[] other = Zips.of(Zips.file("terraform-provider-one", "other"));
    server.put(
        reply,
        server
            .text(reply)
            .replace(Sha256.of(server.files().put(ZIP, other)).hex(), Sha256.of(other).hex()));
    assertRefused("The publisher's checksum list gives");
  }

  @Test
  void anotherKeyIsRefused() {
    one().advertising(new PublisherKey(stranger.armor(), "")).publish();
    assertRefused("not among the publisher's keys");
  }

  @Test
  void keysAreTriedInOrder() {
    one()
        .advertising(
            new PublisherKey(stranger.armor(), ""), new PublisherKey(publisher.armor(), ""))
        .publish();
    assertThat(build().succeeds().out()).contains(publisher.fingerprint());
  }

  @Test
  void aMissingKeyIsRefusedExceptOnOpenTofusRegistry() {
    one().advertising().publish();
    assertRefused("No signing key is given");
    build("-tool=opentofu", "-require-signed").fails("no signature covers it");
    assertThat(build("-tool=opentofu").succeeds().err()).contains("is checksum-only");
    variables.put("OPENTOFU_ENFORCE_GPG_VALIDATION", "true");
    build("-tool=opentofu").fails("No signing key is given");
  }

  @Test
  void aSubkeyCountsOnlyWithItsWholeBinding() {
    for (TestKey unbound :
        List.of(
            publisher.withSubkey(stranger, KeyFlags.SIGN_DATA, true),
            publisher.withSubkey(publisher, KeyFlags.SIGN_DATA, false),
            publisher.withSubkey(publisher, KeyFlags.ENCRYPT_COMMS, true))) {
      one().signedBy(unbound).publish();
      assertRefused("is not bound for signing");
    }
    one().signedBy(publisher.withSubkey()).publish();
    assertThat(build().succeeds().out()).contains("Signer " + publisher.fingerprint());
  }

  @Test
  void aRevokedKeyIsRefusedAndAnExpiredOneWarns() {
    for (TestKey revoked : List.of(publisher.revoked(), publisher.withSubkey().revoked())) {
      one().signedBy(revoked).publish();
      assertRefused("has been revoked");
    }
    one().signedBy(TestKey.expired()).publish();
    assertThat(build().succeeds().err()).contains("expired on 2020-01-31");
  }

  @Test
  void signedByNamesTheOnlyKeysAllowed() throws IOException {
    String text =
        "providers { one = { source = \"acme/one\", versions = [\"1.0.0\"], signed_by = [\"%s\"] }"
            + " }";
    config(text.formatted(stranger.fingerprint()));
    assertRefused("signed_by allows only " + stranger.fingerprint());
    config(text.formatted(publisher.fingerprint().toLowerCase(Locale.ROOT)));
    build().succeeds();
    write("plugins/terraform-provider-one_v1.0.0", "local");
    build().fails("is not signed, but signed_by");
  }

  @Test
  void anOfficialSignatureCountsOnlyForThePackageItNames() {
    trustedKeys =
        new TrustedKeys(publisher.fingerprint(), trustedKeys.opentofu(), trustedKeys.partnerKey());
    assertThat(plan().succeeds().out()).contains("\"official\"");
    registry.publish("acme/one", "0.9.0");
    server.put(
        SampleRegistry.downloadPath("acme/one", "1.0.0", HERE),
        server.text(SampleRegistry.downloadPath("acme/one", "0.9.0", HERE)));
    assertRefused("is another package than");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aSwappedOrUnsignedCoreIsRefused(Tool tool) throws IOException {
    config(tool.title() + " { version = \"1.6.2\" }");
    registry.publishCore(tool, "1.6.2");
    server
        .files()
        .replaceAll(
            (path, content) ->
                path.startsWith("/releases") && path.endsWith(".zip")
                    ? Zips.of(Zips.file(tool.toString(), "other"))
                    : content);
    assertRefused(tool + " 1.6.2", "The checksum does not match");
    registry.publishCore(
        tool,
        "1.6.2",
        stranger,
        List.of(HERE),
        platform -> Zips.of(Zips.file(tool.toString(), "other")));
    assertRefused("not among the publisher's keys");
    server.files().keySet().removeIf(path -> path.endsWith("sig"));
    assertRefused("There is no signature beside it");
  }

  @Test
  void realReleaseListsVerifyWithTheBuiltInKeyAndTheWithdrawnOneIsRefused() throws IOException {
    config("terraform { version = \"0.13.1\" }");
    for (String version : List.of("0.13.1", "1.14.9", "0.12.26")) {
      server.putAll(
          "/real/terraform/" + version + "/", SharedData.path("data/signed/terraform-" + version));
    }
    Function<String, Outcome> plan =
        version ->
            bundle(
                "plan",
                "-platform=linux_amd64",
                "-core-url=" + server.url("/real"),
                "-core-version=" + version,
                "bundle.hcl");
    assertThat(plan.apply("0.13.1").succeeds().out())
        .contains("official", "C874011F0AB405110D02105534365D9472D7468F");
    assertThat(plan.apply("1.14.9").succeeds().err()).isEmpty();
    plan.apply("0.12.26").fails("2014 key");
  }

  @ParameterizedTest
  @CsvSource({
    "../evil,0100644,climbs out",
    "a/../../evil,0100644,climbs out",
    "/etc/evil,0100644,is an absolute path",
    "C:/evil,0100644,is an absolute path",
    "..\\evil,0100644,climbs out",
    "a\\..\\..\\evil,0100644,climbs out",
    "\\evil,0100644,is an absolute path",
    "./\\evil,0100644,is an absolute path",
    "./C:/evil,0100644,is an absolute path",
    "link,0120777,is a link",
    "a/,040755,is both a file and a directory",
    "a/b,0100644,is both a file and a directory"
  })
  void aHarmfulEntryIsRefusedEvenWhenSigned(String name, String mode, String message) {

    byte[] zip =
        Zips.of(
            Zips.file("terraform-provider-one", "x"),
            Zips.file("a", "x"),
            new Zips.Part(name, new byte[1], Integer.parseInt(mode, 8)));
    one().zip(zip).publish();
    assertRefused(message);
  }

  @Test
  void aPackageWithNoProgramIsRefused() {
    one().zip(Zips.of(Zips.file("bin/terraform-provider-one", "x"))).publish();
    assertRefused("has no program named terraform-provider-one");
  }
}
