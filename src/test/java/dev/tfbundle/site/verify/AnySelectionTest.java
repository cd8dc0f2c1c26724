package dev.tfbundle.site.verify;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;

class AnySelectionTest extends Workspace {
  private static final List<String> ENTRIES =
      List.of(
          "terraform { version = \"1.11.4\" }",
          "providers { a = { source = \"acme/one\", versions = [\"~> 1.0\"], keep = \"all\" } }",
          "providers { a = { source = \"acme/one\", versions = [\"2.0.0-rc1\"] } }",
          "providers { b = { source = \"acme/dirs\", versions = [\"1\"], platforms ="
              + " [\"linux_amd64\"] } }",
          "providers { own = [\"0.1\"] }",
          "configurations = [\"app\"]");

  @BeforeProperty
  void publish() throws IOException {
    root = Files.createTempDirectory("selection");
    openWorkspace();
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/one", "1.0.0", "1.1.0+build", "2.0.0-rc1");
    registry
        .release("acme/dirs", "1.0.0")
        .with(Zips.file("./é/", ""), Zips.file("./é/😀 x", "x"), Zips.file("é/ﬁ", ""))
        .publish();
    for (String platform : SampleRegistry.PLATFORMS) {
      write(
          "plugins/"
              + platform
              + "/terraform-provider-own_v0.1.0"
              + (platform.startsWith("windows") ? ".exe" : ""),
          platform);
    }
    write("app/main.tf", requiring("one", "< 1.1"));
  }

  @AfterProperty
  void tidyUp() throws IOException {
    closeWorkspace();
    Disk.delete(root);
  }

  @Provide
  Arbitrary<Set<String>> entries() {
    return Arbitraries.subsetOf(ENTRIES).ofMinSize(1);
  }

  @Provide
  Arbitrary<Set<String>> morePlatforms() {
    return Arbitraries.subsetOf("darwin_arm64", "windows_amd64");
  }

  @Property(seed = "20261220", tries = 30)
  void verifyAcceptsTheBundleAndItsInstall(
      @ForAll("entries") Set<String> entries,
      @ForAll("morePlatforms") Set<String> platforms,
      @ForAll boolean packed)
      throws IOException {
    config(String.join("\n", entries));
    build(
            packed ? "-layout=packed" : "-layout=unpacked",
            "-platform=linux_amd64"
                + platforms.stream().map(platform -> "," + platform).collect(joining()))
        .succeeds();
    bundle("verify", "out.zip").succeeds();
    // One directory takes every try's bundle, in both layouts.
    bundle("install", packed ? "-layout=unpacked" : "-layout=packed", "out.zip", "dir").succeeds();
    bundle("verify", "dir").succeeds();
  }
}
