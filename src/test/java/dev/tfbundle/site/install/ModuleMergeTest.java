package dev.tfbundle.site.install;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Problems;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModuleMergeTest {
  private static List<ModulePackage> modules(String words) {
    return Samples.words(words).map(Samples::gitModule).toList();
  }

  /** A module is COMMIT:REF. The result has each commit with the refs that now mean it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a:v1   | b:v2   | ''   | a[v1] b[v2]    | 0 | 0
          a:main | b:main | ''   | a[] b[main]    | 1 | 0
          a:     | b:main | ''   | a[] b[, main]  | 1 | 0
          a:v1   | a:v2   | ''   | a[v1, v2]      | 0 | 0
          a:v1   | ''     | a:v2 | a[v1, v2]      | 0 | 0
          a:v1   | ''     | b:v2 | a[v1]          | 0 | 1
          """)
  void noModuleGoesAndTheLastBundleDecidesARef(
      String installed, String stored, String required, String expected, int warnings, int errors) {
    ModuleMerge merge = new ModuleMerge(Samples.manifest(List.of(), modules(installed), List.of()));
    Problems problems = new Problems();

    merge.add(Samples.manifest(List.of(), modules(stored), modules(required)), problems);

    assertThat(
            merge.bundledModules().stored().stream()
                .map(module -> module.commit() + module.refs().keySet())
                .collect(joining(" ")))
        .isEqualTo(expected);
    assertThat(merge.warnings()).hasSize(warnings);
    assertThat(problems.messages()).hasSize(errors);
  }
}
