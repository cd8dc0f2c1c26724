package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TerminalQuestionTest {
  @Test
  void nothingIsPrintedWhileAnotherProgramMayAsk() {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(
            System.out,
            new PrintStream(err, true, UTF_8),
            new Environment(Map.of(), Path.of("."), "Linux"),
            80);
    Reporter.Transfer bar = console.steps("Fetching");

    String meanwhile =
        console.yieldingTerminal(
            () -> {
              assertThat(err.toString(UTF_8)).as("the bars are erased").endsWith("\033[J");
              err.reset();
              bar.progress(1, 2);
              console.warn("later");
              return err.toString(UTF_8);
            });

    assertThat(meanwhile).isEmpty();
    assertThat(err.toString(UTF_8)).containsSubsequence("later", "Fetching", "1/2");
  }
}
