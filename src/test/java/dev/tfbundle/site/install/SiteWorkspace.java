package dev.tfbundle.site.install;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Three releases of one team's root module, each with its own core, provider and module. */
abstract class SiteWorkspace extends ModuleWorkspace {
  static final Path FORMAT_1 = Path.of("src/test/resources/format-1").toAbsolutePath();

  /** N.zip holds core 1.N.0, acme/one N.0.0 and the module acme/net/aws N.0.0, called by prod. */
  void buildReleases() throws IOException {
    for (int n = 1; n <= 3; n++) {
      registry.publishCore(Tool.TERRAFORM, "1." + n + ".0");
      registry
          .release("acme/one", n + ".0.0")
          .platforms(HERE)
          .with(Zips.program("helper", SampleRegistry.script("help")))
          .publish();
      publishModuleZip(
          "net",
          n + ".0.0",
          Zips.file("main.tf", "# " + n + "\n"),
          Zips.file("only-" + n + "/a.txt", "a"),
          Zips.program("run.sh", SampleRegistry.script("run")));
      write(
          "prod/main.tf",
          requiring("one", n + ".0.0") + calling("net", "acme/net/aws", n + ".0.0"));
      config("configurations = [\"prod\"]");
      build("-core-version=1." + n + ".0", "-output=" + n + ".zip").succeeds();
    }
  }

  void install(String... zips) {
    Stream.of(zips).forEach(zip -> bundle("install", zip, "dir").succeeds());
  }

  Manifest installed() {
    return BundleFiles.readManifest(work.resolve("dir"));
  }

  /** What the directory holds, as NAME@VERSION, once it has been verified. */
  Set<String> held() {
    bundle("verify", "dir").succeeds();
    Set<String> names = new TreeSet<>();
    installed()
        .packages()
        .forEach(record -> names.add(record.id().product() + "@" + record.id().version()));
    installed()
        .modules()
        .stored()
        .forEach(module -> names.add(module.address() + "@" + module.revision()));
    return names.stream()
        .map(name -> name.replace("registry.terraform.io/", ""))
        .collect(Collectors.toSet());
  }

  static List<String> release(int n) {
    return List.of(
        "terraform@1." + n + ".0", "acme/one@" + n + ".0.0", "acme/net/aws@" + n + ".0.0");
  }
}
