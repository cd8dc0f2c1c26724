package dev.tfbundle.pack;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlannerTest {
  private static List<Core> cores(Tool tool, String versions) {
    return Planner.coresOf(
        tool,
        Stream.of(versions.split(" "))
            .filter(text -> !text.isEmpty())
            .map(Version::parse)
            .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "1.5.7 1.11.4 1.5.7,1.11.4 1.5.7",
    "0.12.31,0.12.31",
    "'',none",
    "0.13.7 1.5.7,1.5.7 0.13.7"
  })
  void eachCoreCountsOnceWithTheNewestFirst(String chosen, String expected) {
    assertThat(
            cores(Tool.TERRAFORM, chosen).stream()
                .map(core -> Objects.toString(core.version(), "none"))
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.12.31 1.5.7", "0.11.14 0.12.31"})
  void anOldCoreNeedsABundleOfItsOwn(String chosen) {
    assertThatThrownBy(() -> cores(Tool.TERRAFORM, chosen))
        .hasMessageContaining("a bundle of its own");
  }

  @ParameterizedTest
  @CsvSource({
    "TERRAFORM,1.11.4,1.11.4",
    "OPENTOFU,1.10.0 1.9.1,1.9.1",
    "OPENTOFU,1.10.0,",
    "OPENTOFU,'',"
  })
  void onlyANewOpenTofuReadsOci(Tool tool, String chosen, String unable) {
    assertThat(
            PlanWarnings.firstThatCannotReadOci(cores(tool, chosen))
                .map(core -> core.version().toString())
                .orElse(null))
        .isEqualTo(unable);
  }
}
