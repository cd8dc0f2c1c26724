package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LargeEstateOutputTest extends ModuleWorkspace {
  private static final List<String> TYPES = List.of("one", "two", "three", "four", "five", "six");

  private void estate(int roots) throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    TYPES.forEach(type -> registry.publish("acme/" + type, "1.0.0", "1.1.0"));
    for (int i = 0; i < roots; i++) {
      publishModuleZip("net", "1.0." + i % 100, Zips.file("main.tf", "# " + i % 100 + "\n"));
      write(
          "infra/team-%03d/main.tf".formatted(i),
          requiring(TYPES.get(i % 6), i % 30 < 6 ? "1.0.0" : "1.1.0")
              + calling("net", "acme/net/aws", "1.0." + i % 100)
              + "terraform {\n  required_version = \"< 1.0\"\n}\n");
    }
  }

  @Test
  void threeHundredRootModulesFitInSixtyLines() throws IOException {
    estate(300);
    Outcome outcome = packageDirectory("infra", "-core-version=1.11.4").succeeds();
    assertThat((outcome.err() + outcome.out()).lines()).hasSizeLessThanOrEqualTo(60);
    assertThat(outcome.err()).contains("300 times", "and 297 more");
    assertThat(outcome.out())
        .containsOnlyOnce("acme/one")
        .contains(
            "1.0.0 (10), 1.1.0 (40)",
            "Root modules: 300",
            "Downloaded modules: 100, for 300 calls");
  }

  @Test
  void planAndJsonKeepEveryWarningAndWhoUsesEachVersion() throws IOException {
    estate(12);
    Outcome plan = bundle(connected("plan", "-core-version=1.11.4", "infra")).succeeds();
    assertThat(plan.out()).containsPattern("acme/one +1.1.0 +team-006");
    for (Outcome outcome :
        List.of(plan, packageDirectory("infra", "-core-version=1.11.4", "-json"))) {
      assertThat(outcome.err().lines().filter(line -> line.startsWith("Warning"))).hasSize(12);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {50, 80})
  void tablesFitTheWidth(int width) throws IOException {
    estate(12);
    variables.put("COLUMNS", String.valueOf(width));
    String printed =
        packageDirectory("infra").succeeds().out() + bundle("inspect", "out.zip").succeeds().out();
    assertThat(printed.lines().filter(line -> !line.matches("(Signer|SHA-256|For ).*")))
        .allMatch(line -> line.length() <= width);
    assertThat(printed).contains("team-011");
  }
}
