package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

/** For any tree of folders, calls, lock files and exclusions, the commands agree. */
@Tag("slow")
class AnyTreeTest extends ModuleWorkspace {
  private static final List<String> FOLDERS =
      List.of(
          "app",
          "app/examples/a",
          "live/one",
          "live/two",
          "lib",
          "modules/x",
          "modules/y",
          "tests/t");
  private static final List<String> CONSTRAINTS = List.of(">= 1", "< 3", "< 2", "~> 1.0");

  private int tries;

  @BeforeProperty
  void publish() throws IOException {
    root = Files.createTempDirectory("tree");
    openWorkspace();
    for (String type : List.of("one", "two")) {
      registry.publish("acme/" + type, "1.0.0", "1.1.0", "2.0.0", "3.0.0");
    }
    for (int n = 1; n <= 2; n++) {
      publishModuleZip(
          "net", n + ".0.0", Zips.file("main.tf", requiring("two", "<= " + n + ".0.0")));
    }
  }

  @AfterProperty
  void tidyUp() throws IOException {
    closeWorkspace();
    Disk.delete(root);
  }

  @Property(
      seed = "20261221",
      tries = 40,
      shrinking = ShrinkingMode.OFF,
      edgeCases = EdgeCasesMode.NONE)
  void theCommandsAgree(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Disk.delete(work.resolve("infra"));
    Disk.delete(work.resolve("site"));
    List<String> exclusions = writeTree(random);

    Json planned = with(exclusions, "plan", "-json", "infra").succeeds().json();
    with(exclusions, "package", "-output=out.zip", "infra").succeeds();
    Manifest manifest = BundleFiles.readManifest(out());

    // lock accepts the same root modules, with the same versions.
    List<Json> checked =
        with(exclusions, "lock", "-check", "-json", "-bundle=out.zip", "infra")
            .succeeds()
            .json()
            .get("configurations")
            .list();
    assertThat(checked)
        .map(each -> new String(JsonWriter.compact(each.get("providers")), UTF_8))
        .containsExactlyInAnyOrderElementsOf(
            manifest.configurations().stream()
                .map(each -> new String(JsonWriter.compact(each.providers()), UTF_8))
                .toList());

    // Each root module that plan shows is checked, or is said to be left out.
    List<String> reached = new ArrayList<>();
    for (Json each : checked) {
      Path directory = Path.of(each.get("directory").string());
      reached.add(Disk.relative(work, directory));
    }
    assertThat(planned.get("folders").list())
        .filteredOn(folder -> folder.get("role").string().endsWith("root"))
        .hasSize(reached.size() + manifest.omitted().size());

    bundle("install", "out.zip", "site").succeeds();
    Outcome removal = with(exclusions, "remove", "-json", "-keep-needed-by=infra", "site");
    if (manifest.omitted().isEmpty()) {
      assertThat(removal.succeeds().json().get("removed").list()).isEmpty();
    }
    assertThat(BundleFiles.readManifest(work.resolve("site")).selected().keySet())
        .isEqualTo(manifest.selected().keySet());
    assertThat(BundleFiles.readManifest(work.resolve("site")).modules().stored())
        .isEqualTo(manifest.modules().stored());

    if (tries++ % 4 == 0 && Programs.find("terraform").isPresent()) {
      server.forgetRequests();
      for (String directory : reached) {
        bundle(
                "run",
                "-bundle=site",
                "--",
                "sh",
                "-c",
                "cd "
                    + directory
                    + " && terraform init >"
                    + root
                    + "/init.log 2>&1 || { cat "
                    + root
                    + "/init.log; exit 1; }")
            .succeeds();
      }
      assertThat(server.requests(".*")).isEmpty();
    }
  }

  /**
   * Returns the flags that exclude some of it. A folder calls only later ones, so there is no
   * circle.
   */
  private List<String> writeTree(Random random) throws IOException {
    List<String> order = new ArrayList<>(FOLDERS);
    Collections.shuffle(order, random);
    List<String> exclusions = new ArrayList<>();
    write("infra/always/main.tf", requiring("one", ">= 1"));
    for (int i = 0; i < order.size(); i++) {
      Path folder = work.resolve("infra/" + order.get(i));
      StringBuilder code =
          new StringBuilder(
              requiring(
                  random.nextBoolean() ? "one" : "two",
                  CONSTRAINTS.get(random.nextInt(CONSTRAINTS.size()))));
      for (int callee = i + 1; callee < order.size(); callee++) {
        if (random.nextInt(5) == 0) {
          code.append(
              calling(
                  "m" + callee,
                  "./" + Disk.relative(folder, work.resolve("infra/" + order.get(callee)))));
        }
      }
      code.append(
          random.nextInt(4) == 0
              ? calling("net", "acme/net/aws", (1 + random.nextInt(2)) + ".0.0")
              : "");
      code.append(random.nextInt(6) == 0 ? "terraform {\n  backend \"local\" {}\n}\n" : "");
      write(folder + "/main.tf", code.toString());
      if (random.nextInt(4) == 0) {
        write(
            folder + "/" + LockFile.NAME,
            "provider \"registry.terraform.io/acme/one\" {\n  version = \"1."
                + random.nextInt(2)
                + ".0\"\n}\n");
      }
      if (random.nextInt(6) == 0) {
        exclusions.add("-exclude=" + order.get(i));
      }
    }
    if (random.nextInt(3) == 0) {
      write(
          "infra/examples/broken/main.tf",
          calling("m", "../../" + order.get(0)) + requiring("unpublished", ">= 1"));
    }
    return exclusions;
  }

  private Outcome with(List<String> flags, String... arguments) {
    return bundle(Stream.concat(Stream.of(arguments), flags.stream()).toArray(String[]::new));
  }
}
