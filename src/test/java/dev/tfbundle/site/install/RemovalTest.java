package dev.tfbundle.site.install;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RemovalTest {
  private static final String HELD = "a/b@1.0.0 a/b@2.0.0 a/b@3.0.0-rc1 terraform@1.5.7";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                 | 0 | ''        | 1.0.0 2.0.0 3.0.0-rc1 1.5.7 v1.0 v2.0 main
          ''                 | 1 | ''        | 1.0.0 v1.0
          ''                 | 1 | a/b@1.0.0 | v1.0
          a/b@2.0.0          | 0 | ''        | 2.0.0
          a/b@2.0.0          | 1 | ''        | protected:a/b@2.0.0
          terraform@1.5.7    | 0 | ''        | 1.5.7
          a/b@9.0.0          | 0 | ''        | unknown:a/b@9.0.0
          git::https://example.test/net.git@main | 0 | '' | main
          """)
  void whatIsNamedOrOldGoesUnlessItIsProtected(
      String names, int newest, String needed, String expected) {
    List<ModulePackage> modules =
        Samples.words("a:v1.0 b:v2.0 c:main").map(Samples::gitModule).toList();
    RemovalRequest removal =
        new RemovalRequest(
            Samples.words(names).toList(),
            newest,
            Samples.packages(needed).stream().map(ManifestPackage::id).collect(Collectors.toSet()),
            Set.of());

    RemovalRequest.Choice choice =
        removal.chooseFrom(Samples.manifest(Samples.packages(HELD), modules, List.of()), modules);

    assertThat(
            Stream.of(
                    choice.packages().stream().map(id -> id.version().toString()),
                    choice.modules().stream().map(module -> module.refs().firstKey()),
                    choice.held().stream().map(name -> "protected:" + name),
                    choice.unknown().stream().map(name -> "unknown:" + name))
                .flatMap(each -> each)
                .collect(joining(" ")))
        .isEqualTo(expected);
  }
}
