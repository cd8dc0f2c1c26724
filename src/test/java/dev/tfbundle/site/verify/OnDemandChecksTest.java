package dev.tfbundle.site.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What run, serve and lock make of a bundle that was changed. */
class OnDemandChecksTest extends Workspace {
  private static final String KEY = "-key=../builder.asc";

  @BeforeEach
  void buildSignedAndUnsigned() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/one", "1.0.0", "2.0.0");
    write("../secret.key", TestKey.named("builder").secretKey("open sesame"));
    write("../builder.asc", TestKey.named("builder").armor());
    variables.put("BUNDLE_SIGN_PASSPHRASE", "open sesame");
    config(
        "terraform { versions = [\"1.5.7\", \"1.11.4\"] }\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1.0.0\", \"2.0.0\"] } }");
    build().succeeds();
    build("-sign-key=../secret.key", "-output=signed.zip").succeeds();
    write("app/main.tf", requiring("one", ">= 1"));
  }

  private Outcome runCore(String bundle, String flag) {
    return bundle("run", "-bundle=" + bundle, flag, "--", "sh", "-c", "terraform >ran");
  }

  @Test
  void aSwappedProgramWithNoFrameIsRefused() throws IOException {
    Forgery forgery = new Forgery(out(), Forgery.Repair.MANIFEST_TOO);
    for (ManifestPackage record : BundleFiles.readManifest(out()).packages()) {
      forgery.put(
          record.placement().pathOf(record.placement().executables().first()),
          SampleRegistry.script("forged"));
      forgery.put(record.proofs().get(SignatureFileKind.FRAME), null);
    }
    forgery.writeZip(work.resolve("forged.zip"));

    bundle("verify", "forged.zip").fails("cannot be rebuilt");
    runCore("forged.zip", "-require-signed").fails("terraform 1.11.4", "cannot be rebuilt");
    assertThat(work.resolve("ran")).doesNotExist();
    bundle("lock", "-bundle=forged.zip", "app").fails("acme/one 2.0.0", "cannot be rebuilt");
    bundle("lock", "-check", "-bundle=forged.zip", "app").fails("cannot be rebuilt");
    assertThat(work.resolve("app/" + LockFile.NAME)).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "terraform,terraform 1.11.4",
    "plugins/registry.terraform.io/acme/one/2.0.0,acme/one 2.0.0"
  })
  void aDeletedVersionIsRefusedWithAKeyAndWarnedOfWithout(String path, String name)
      throws IOException {
    Zips.extract(work.resolve("signed.zip"), work.resolve("x"));
    runCore("x", KEY).succeeds();
    Disk.delete(work.resolve("x/" + path));

    runCore("x", KEY).fails(path, "is missing");
    bundle("serve", KEY, "-listen=127.0.0.1:0", "x").fails(path, "is missing");
    bundle("lock", KEY, "-bundle=x", "app").fails(path, "is missing");
    runCore("x", "-no-color").endsWith(0, "Warning: Files of", name, "an older version");
  }

  @Test
  void lockTakesTheFlagsOfVerify() throws IOException {
    bundle("lock", KEY, "-bundle=out.zip", "app").fails("The bundle is not signed");
    Zips.extract(out(), work.resolve("x"));
    bundle("lock", "-require-signed", "-bundle=x", "app").fails("cannot be tied to its signature");
    bundle("lock", KEY, "-bundle=x/bundle.json", "app")
        .fails("A manifest on its own cannot be checked");
    build("-since=out.zip", "-output=delta.zip").succeeds();
    bundle("lock", "-require-signed", "-bundle=delta.zip", "app")
        .fails("lists it and does not hold it");
    assertThat(work.resolve("app/" + LockFile.NAME)).doesNotExist();

    bundle("lock", KEY, "-require-signed", "-bundle=signed.zip", "app").succeeds();
    assertThat(read("app/" + LockFile.NAME)).contains("2.0.0");
  }

  @Test
  void temporaryFilesAreForTheirOwnerOnly() throws IOException {
    bundle(
            "run",
            "-bundle=out.zip",
            "--",
            "sh",
            "-c",
            "ls -ld \"${TF_CLI_CONFIG_FILE%/*/*}\" >listed")
        .succeeds();
    assertThat(read("listed")).startsWith("drwx------").contains(".bundle-tmp-");
  }
}
