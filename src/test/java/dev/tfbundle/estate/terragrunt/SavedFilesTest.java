package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Failure;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SavedFilesTest extends TerragruntFixture {
  private static final String FROM_YAML = sourced("yamldecode(file(\"../../a.yaml\")).source");

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void markedYamlWithWindowsLineEndsIsRead(String encoding) throws IOException {
    Files.writeString(
        estate.resolve("a.yaml"), "\uFEFFsource: git::x?ref=café\r\n", Charset.forName(encoding));
    assertThat(source(unit(FROM_YAML))).isEqualTo("git::x?ref=café");
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "read_tfvars_file"})
  void aFileInACodePageIsNamed(String function) throws IOException {
    Files.writeString(
        estate.resolve("a.json"), "{\"source\": \"café\"}", Charset.forName("windows-1252"));
    assertThatThrownBy(
            () -> source(unit(sourced("jsondecode(" + function + "(\"../../a.json\")).source"))))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("a.json is not valid UTF-8");
  }
}
