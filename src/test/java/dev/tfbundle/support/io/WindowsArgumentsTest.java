package dev.tfbundle.support.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WindowsArgumentsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          plain; plain
          a b; "a b"
          a.b["x"]; "a.b[\\"x\\"]"
          "x"; "\\"x\\""
          a\\"b; "a\\\\\\"b"
          c:\\a b\\; "c:\\a b\\\\"
          *.tf; "*.tf"
          a&b; "a&b"
          ''; ""
          """)
  void anArgumentIsQuotedAsProgramsSplitIt(String given, String quoted) {
    assertThat(WindowsArguments.quoted(List.of("a.cmd", given))).containsExactly("a.cmd", quoted);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\"&calc", "%PATH%", "a\nb"})
  void aBatchFileIsNotGivenWhatItsShellWouldActOn(String argument) {
    assertThatThrownBy(() -> WindowsArguments.quoted(List.of("a.CMD", argument)))
        .hasMessageContaining("batch file");
    assertThat(WindowsArguments.quoted(List.of("a.exe", argument))).hasSize(2);
  }
}
