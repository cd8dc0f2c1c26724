package dev.tfbundle.site.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VerifyCoresTest extends Workspace {
  @BeforeEach
  void publish() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    config("terraform { versions = [\"1.11.4\", \"1.5.7\"] }\nplatforms = [\"linux_amd64\"]\n");
    build().succeeds();
  }

  @Test
  void aFurtherCoreIsTiedToItsSignature() throws IOException {
    assertThat(bundle("verify", "-require-signed", "out.zip").succeeds().out())
        .contains("2 packages of terraform");
    Path folder = Zips.extract(out(), work.resolve("x"));
    Disk.setMode(folder.resolve("versions/terraform/1.5.7/linux_amd64/terraform"), false);
    bundle("verify", "x").fails("1.5.7/linux_amd64/terraform is not executable");
  }

  @Test
  void coresOwnZipTiesItsFilesInAFolder() throws IOException {
    Path folder = Zips.extract(out(), work.resolve("x"));
    bundle("verify", "-require-signed", "x").fails("cannot be tied");
    String json = read("x/bundle.json");
    String zip = "";
    for (ManifestPackage core : BundleFiles.readManifest(folder).packages()) {
      zip = BundlePaths.proof(core.id(), SignatureFileKind.ZIP, core.facts().sha256());
      write(
          "x/" + zip,
          server
              .files()
              .get("/releases/terraform/" + core.id().version() + "/" + core.id().zipName()));
      String frame = "\"frame\": \"" + core.proofs().get(SignatureFileKind.FRAME);
      json = json.replace(frame, "\"zip\": \"" + zip + "\", " + frame);
    }
    write("x/bundle.json", json);
    verifyMended(folder).succeeds();
    write("x/" + zip, Zips.of(Zips.file("terraform", "another")));
    verifyMended(folder).fails("Its files are not those of its publisher's zip");
  }

  private Outcome verifyMended(Path folder) throws IOException {
    Files.delete(folder.resolve(Sha256SumsFile.NAME));
    Files.write(folder.resolve(Sha256SumsFile.NAME), Sha256SumsFile.render(snapshot(folder)));
    return bundle("verify", "-require-signed", "x");
  }
}
