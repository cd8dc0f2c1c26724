package dev.tfbundle.support.io;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileNameRulesTest {
  @ParameterizedTest
  @CsvSource({
    "README.md|readme.md, true, true",
    "Docs/a|docs/b, true, true",
    "\u00e9|e\u0301, false, true",
    "notes., true, false",
    "a /b, true, false",
    "s3:read.json, true, false",
    "sub/AUX.tf, true, false",
    "com1, true, false",
    "a\\b, true, false",
    "auxiliary.tf|a/README|b/readme|.gitignore, false, false"
  })
  void namesThatWouldNotSurvive(String paths, boolean onWindows, boolean onMac) {
    List<String> names = List.of(paths.split("\\|"));
    assertThat(FileNameRules.WINDOWS.conflicts(names).isPresent()).isEqualTo(onWindows);
    assertThat(FileNameRules.IGNORES_CASE.conflicts(names).isPresent()).isEqualTo(onMac);
  }
}
