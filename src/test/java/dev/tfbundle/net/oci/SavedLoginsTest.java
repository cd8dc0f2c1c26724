package dev.tfbundle.net.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SavedLoginsTest extends Workspace {
  private RegistryLogin find() {
    Environment environment = new Environment(variables, work, "Linux");
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, UTF_8);
    return new RegistryLoginFinder(environment, new Console(nowhere, nowhere, environment, 0))
        .find(new OciRepository("a.test", "b"));
  }

  private void save(String start, String encoding) throws IOException {
    String config =
        "{\"auths\": {\r\n\"a.test\": {\"username\": \"Zoë\", \"password\": \"café-noir\"}}}\r\n";
    write("../home/.docker/config.json", (start + config).getBytes(Charset.forName(encoding)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void aMarkedFileWithWindowsLineEndsIsRead(String encoding) throws IOException {
    save("\uFEFF", encoding);
    assertThat(find()).isEqualTo(new RegistryLogin("Zoë", "café-noir", "", ""));
  }

  @Test
  void aLoginInACodePageIsNotSentGarbled() throws IOException {
    save("", "windows-1252");
    assertThatThrownBy(this::find)
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("config.json", "UTF-8")
        .hasMessageNotContaining("noir");
  }
}
