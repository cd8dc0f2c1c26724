package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.pack.config.BundleConfig;
import dev.tfbundle.pack.config.ConfigReader;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class ExamplesTest extends Workspace {
  private static final Path EXAMPLES = Path.of("bundle-examples").toAbsolutePath();

  @Test
  void everyExampleLoads() {
    List<Path> configs =
        Disk.children(EXAMPLES).stream()
            .map(path -> Files.isDirectory(path) ? path.resolve("bundle.hcl") : path)
            .toList();
    assertThat(configs).hasSizeGreaterThanOrEqualTo(5);
    for (Path file : configs) {
      BundleConfig config =
          ConfigReader.read(
              SourceFile.read(file, file.toString()),
              Map.of(),
              new Environment(Map.of(), work, "Linux"));
      Core core =
          new Core(
              Objects.requireNonNullElse(config.tool(), Tool.TERRAFORM),
              config.coreVersion() == null ? null : config.coreVersion().anchor().orElseThrow());
      assertThat(config.providers())
          .as(file.toString())
          .isNotEmpty()
          .allSatisfy(
              entry -> {
                assertThat(entry.address(core.tool()).type()).isEqualTo(entry.name());
                assertThat(entry.constraints())
                    .isNotEmpty()
                    .allMatch(
                        constraint ->
                            constraint.parse("versions", core::constraint).anchor().isPresent());
              });
    }
  }

  @Test
  void theInHouseExamplePackagesWithNoNetwork() {
    server.close();
    assertThat(
            bundle("package", "-json", EXAMPLES.resolve("in-house/bundle.hcl").toString())
                .packages())
        .containsExactly("ourcloud 1.0.0");
  }
}
