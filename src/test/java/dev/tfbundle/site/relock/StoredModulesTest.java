package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StoredModulesTest extends ModuleWorkspace {
  @BeforeEach
  void installSite() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0", "2.0.0");
    List.of("1.5.7", "1.9.0", "1.11.4")
        .forEach(version -> registry.publishCore(Tool.TERRAFORM, version));
    for (String version : List.of("1.0.0", "2.0.0")) {
      publishModuleZip(
          "vpc",
          version,
          Zips.file("main.tf", "# " + version),
          Zips.file("part/main.tf", requiring("one", "< 2.0")));
    }
    write(
        "known/main.tf", calling("old", "acme/vpc/aws", "1.0.0") + calling("new", "acme/vpc/aws"));
    config(
        """
        terraform { versions = ["1.5.7", "1.9.0", "1.11.4"] }
        configurations = ["known"]
        module_copies = false
        providers { one = { source = "acme/one", versions = [">= 1"], keep = 3 } }
        """);
    build().succeeds();
    bundle("install", "out.zip", "site").succeeds();
    write(
        "app/main.tf",
        "terraform { required_version = \"< 1.10\" }\n"
            + calling("m", "acme/vpc/aws//part", "< 2"));
  }

  private NeededVersionFinder needs() throws IOException {
    Environment environment = new Environment(Map.copyOf(variables), work, "Linux");
    PrintStream unseen = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    Console console = new Console(unseen, unseen, environment, 0);
    try (OfflineBundle bundle =
        OfflineBundle.open(
            work.resolve("site"),
            Verifier.Demands.NONE,
            new SignatureVerifier(trustedKeys, console))) {
      NeededVersionFinder needs = new NeededVersionFinder(bundle, environment, console);
      needs.addCode(
          List.of(
              new FolderSearch.Finder(Exclusions.NONE, environment).under(work.resolve("app"), "")),
          ScanOptions.of(Tool.TERRAFORM, Exclusions.NONE, ScanSettings.NONE, environment));
      return needs;
    }
  }

  @Test
  void anyPartOfAPackageServesWithNoCopies() throws IOException {
    assertThat(bundle("lock", "-check", "-bundle=out.zip", "app").succeeds().out())
        .contains("Terraform 1.9.0", "acme/one 1.1.0");
    bundle("lock", "-bundle=site/bundle.json", "app")
        .fails("a manifest does not say what this part of it needs");
    bundle("lock", "-bundle=site", "app").succeeds();
    assertThat(read("app/.terraform/modules/m/main.tf")).isEqualTo("# 1.0.0");
  }

  @Test
  void aChangedOrLeftOutPackageIsNamed() throws IOException {
    build("-since=site", "-output=delta.zip").succeeds();
    bundle("lock", "-bundle=delta.zip", "app").fails("is a delta, and leaves out the module");
    for (Path zip : Disk.children(work.resolve("site/modules"))) {
      Files.write(zip, Zips.of(Zips.file("part/main.tf", "")));
    }
    bundle("lock", "-bundle=site", "app").fails("does not match SHA256SUMS");
  }

  @Test
  void needsDoNotDependOnWhatIsInstalledOrLacking() throws IOException {
    bundle("lock", "-bundle=site", "app").succeeds();
    write("app/below/main.tf", requiring("one", "< 1.1") + "resource \"aws_vpc\" \"a\" {}\n");
    NeededVersionFinder needs = needs();
    assertThat(needs.packages())
        .map(id -> id.version().toString())
        .containsExactlyInAnyOrder("1.9.0", "1.11.4", "1.0.0", "1.1.0");
    assertThat(needs.modules()).map(ModulePackage::revision).containsExactly("1.0.0");
  }

  @Test
  void needsAreUnknownIfCodeCannotBeRead() throws IOException {
    write("app/below/main.tf", "module {");
    assertThatThrownBy(this::needs).hasMessageContaining("app/below/main.tf");
    write("app/below/main.tf", calling("m", "acme/other/aws"));
    assertThatThrownBy(this::needs)
        .hasMessageContaining("neither installed here nor in the bundle");
  }
}
