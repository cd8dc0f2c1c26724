package dev.tfbundle.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.RegistryMetadata;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.zip.ZipEntryToWrite;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ModulesOnceTest extends ModuleWorkspace {
  private Manifest manifest() {
    return BundleFiles.readManifest(out());
  }

  private List<String> stored() {
    return manifest().modules().stored().stream()
        .map(module -> module.toString().replaceFirst(".*/acme/", ""))
        .toList();
  }

  /** Returns the deflated size of all that is published. */
  private long publishModules(int modules, int files) {
    Random random = new Random(13);
    long deflated = 0;
    for (int module = 0; module < modules; module++) {
      List<Zips.Part> parts = new ArrayList<>();
      for (int file = 0; file < files; file++) {
        String text = random.longs(60).mapToObj(value -> "# " + value + "\n").collect(joining());
        deflated += ZipEntryToWrite.compressed(text.getBytes(UTF_8)).dataSize();
        parts.add(Zips.file("file" + file + ".tf", text));
      }
      publishModuleZip("m" + module, "1.0.0", parts.toArray(Zips.Part[]::new));
    }
    return deflated;
  }

  private void writeRoots(int roots, int modules) throws IOException {
    String calls =
        IntStream.range(0, modules)
            .mapToObj(i -> calling("m" + i, "acme/m" + i + "/aws"))
            .collect(joining());
    for (int root = 0; root < roots; root++) {
      write("infra/root" + root + "/main.tf", calls);
    }
  }

  @Test
  void withoutCopiesTheZipIsLittleMoreThanItsContent() throws IOException {
    long content = publishModules(20, 51);
    writeRoots(300, 20);

    packageDirectory("infra", "-module-copies=false").succeeds();

    assertThat(Files.size(out())).isLessThan(2 * content);
    assertThat(Zips.read(out()).keySet()).noneMatch(path -> path.contains(".terraform/modules"));
    bundle("verify", "out.zip").succeeds();
    goOffline();
    bundle("lock", "-bundle=out.zip", "infra/root7").succeeds();
    assertThat(client(Tool.TERRAFORM, "infra/root7", "init").succeeds().out())
        .doesNotContain("Downloading");
  }

  @Test
  void copiesThatDwarfTheContentNameTheFlag() throws IOException {
    publishModules(5, 51);
    writeRoots(2, 5);
    assertThat(packageDirectory("infra").succeeds().err()).doesNotContain("-module-copies");
    writeRoots(40, 5);
    assertThat(packageDirectory("infra").succeeds().err()).contains("-module-copies=false");
  }

  @Test
  void gitSourcesKeepTheirObjectsAndRefs() throws IOException {
    String commit = commit("net", "v1", "main.tf", "# net");
    publishModule("net", "1.0.0", "git::https://github.com/acme/net.git?ref=v1");
    write(
        "app/main.tf",
        calling("tag", "github.com/acme/net?ref=v1")
            + calling("head", "github.com/acme/net")
            + calling("registered", "acme/net/aws"));

    packageDirectory("app").succeeds();

    List<ModulePackage> modules = manifest().modules().stored();
    assertThat(stored()).containsExactly("net.git " + commit, "net/aws 1.0.0");
    assertThat(modules.get(1).git()).isEmpty();
    assertThat(modules.get(0).refs().get("")).isEqualTo(new GitRef("refs/heads/main", List.of()));
    assertThat(modules.get(0).refs().get("v1").tags())
        .singleElement()
        .matches(tag -> tag.utf8().startsWith("object " + commit));
    assertThat(Zips.read(out()).keySet())
        .filteredOn(path -> path.startsWith("modules/"))
        .hasSize(2);
    write(
        "objects.pack", Zips.read(out()).get(modules.get(0).git().get(0).pack().path()).content());
    assertThat(
            run(
                    work,
                    "sh",
                    "-ec",
                    "git init -q judge; cd judge; git index-pack --stdin --strict <../objects.pack;"
                        + " git show $0:main.tf",
                    commit)
                .succeeds()
                .out())
        .endsWith("# net");
    bundle("verify", "out.zip").succeeds();
    packageDirectory("app", "-output=warm.zip").succeeds();
    packageDirectory("app", "-output=offline.zip", "-offline").succeeds();
    packageDirectory("app", "-output=pinned.zip", "-pin=out.zip", "-cache-dir=cold").succeeds();
    for (String again : List.of("warm.zip", "offline.zip", "pinned.zip")) {
      assertThat(work.resolve(again)).hasSameBinaryContentAs(out());
    }
  }

  @Test
  void aStockedModuleBringsWhatItCallsAndItsProviders() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0", "2.0.0");
    String commit = commit("label", "v1", "main.tf", requiring("one", "~> 1.0"));
    for (String version : List.of("1.0.0", "1.1.0", "1.2.0", "2.0.0")) {
      publishModuleZip(
          "vpc",
          version,
          Zips.file(
              "main.tf", "# " + version + "\n" + calling("label", "github.com/acme/label?ref=v1")));
    }
    config(
        "modules {\n vpc = { source = \"acme/vpc/aws\", versions = [\"~> 1.0\"], keep = 2 }\n}\n");

    assertThat(build("-json").packages()).containsExactly("one 1.1.0");

    assertThat(stored()).containsExactly("label.git " + commit, "vpc/aws 1.1.0", "vpc/aws 1.2.0");
    publishModuleZip("vpc", "1.3.0", Zips.file("main.tf", ""));
    build("-pin=out.zip", "-output=pinned.zip").succeeds();
    assertThat(work.resolve("pinned.zip")).hasSameBinaryContentAs(out());
    goOffline();
    write("unseen/main.tf", calling("vpc", "acme/vpc/aws", "< 1.2"));
    bundle("lock", "-bundle=out.zip", "unseen").succeeds();
    Zips.extract(out(), root.resolve("site"));
    client(
            Tool.TERRAFORM,
            "unseen",
            "init",
            "-lockfile=readonly",
            "-plugin-dir=" + root + "/site/plugins")
        .succeeds();
  }

  @Test
  void aDeltaLeavesOutTheModulesThatTheSiteHolds() throws IOException {
    publishModules(2, 1);
    writeRoots(1, 1);
    packageDirectory("infra", "-output=first.zip").succeeds();
    bundle("install", "first.zip", "site").succeeds();
    writeRoots(1, 2);

    packageDirectory("infra", "-since=site").succeeds();

    assertThat(stored()).containsExactly("m1/aws 1.0.0");
    assertThat(manifest().modules().required()).hasSize(1);
    assertThat(Zips.read(out())).containsKey("configurations/root0/.terraform/modules/m0/file0.tf");
    bundle("verify", "out.zip").succeeds();
    Files.delete(work.resolve("site").resolve(manifest().modules().required().get(0).zip().path()));
    packageDirectory("infra", "-since=site").succeeds();
    assertThat(stored()).containsExactly("m0/aws 1.0.0", "m1/aws 1.0.0");
    String format1 =
        Path.of("src/test/resources/format-1/unpacked.zip").toAbsolutePath().toString();
    assertThat(packageDirectory("infra", "-since=" + format1).succeeds().err())
        .contains("The air-gapped side needs this release");
  }

  @Test
  void furtherCoresAndServingFactsAreRecorded() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.release("acme/one", "1.0.0").protocols("6.0").publish();
    server.put(
        "/.well-known/terraform.json",
        "{\"providers.v1\": \"/v1/providers/\", \"tfe.v2\": \"/api/v2/\", \"login.v1\": {},"
            + " \"motd.v1\": \"https://elsewhere.example.test/\"}");
    config(
        "terraform { versions = [\"1.5.7\", \"~> 1.11.0\"] }\nproviders { one = { source = \""
            + server.host()
            + "/acme/one\", versions = [\"1.0.0\"] } }");

    build().succeeds();

    assertThat(Zips.read(out()))
        .containsKeys("terraform", "versions/terraform/1.5.7/" + HERE + "/terraform");
    RegistryMetadata serving = manifest().serving();
    assertThat(serving.services().get(Hostname.parse(server.host())))
        .isEqualTo(
            Map.of("tfe.v2", server.url("/api/v2/"), "providers.v1", server.url("/v1/providers/")));
    assertThat(serving.protocolsOf(serving.protocols().firstKey(), Version.parse("1.0.0")))
        .containsExactly("6.0");
    bundle("verify", "out.zip").succeeds();
    build("-offline", "-output=offline.zip").succeeds();
    assertThat(work.resolve("offline.zip")).hasSameBinaryContentAs(out());
  }
}
