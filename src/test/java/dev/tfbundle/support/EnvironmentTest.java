package dev.tfbundle.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.pack.config.BundleConfig;
import dev.tfbundle.pack.config.ConfigReader;
import dev.tfbundle.terraform.hcl.SourceFile;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EnvironmentTest {
  private static Environment on(String system) {
    return new Environment(
        Map.of("Https_Proxy", "proxy", "BUNDLE_VAR_CORE", "1.2.3"),
        Path.of("").toAbsolutePath(),
        system);
  }

  private static BundleConfig configOn(String system) {
    String text = "variable \"core\" { default = \"1.0.0\" }\nterraform { version = var.core }\n";
    return ConfigReader.read(new SourceFile("bundle.hcl", text, false), Map.of(), on(system));
  }

  @Test
  void onlyWindowsMatchesNamesInAnyCase() {
    assertThat(on("Windows 11").get("HTTPS_PROXY")).contains("proxy");
    assertThat(on("Linux").get("HTTPS_PROXY")).isEmpty();
    assertThat(configOn("Windows 11").coreVersions()).singleElement().hasToString("1.2.3");
    assertThat(configOn("Linux").coreVersions()).singleElement().hasToString("1.0.0");
  }
}
