package dev.tfbundle.estate.rootmodule;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CoreChoiceTest {
  private static final SourcePosition AT =
      new SourcePosition(new SourceFile("main.tf", "", false), 0);

  @TempDir Path root;

  private static Stream<String> words(String text) {
    return text == null ? Stream.of() : Stream.of(text.split(";", -1));
  }

  private static List<CoreVersionPin> pins(String text) {
    return words(text).map(each -> CoreVersionPin.parse("pin", each).orElseThrow()).toList();
  }

  private static List<RequiredVersion> demands(String text) {
    return words(text)
        .map(
            each ->
                new RequiredVersion(
                    new BodyItem(
                        AT, "required_version", new Expr.Literal(AT, Expr.Kind.STRING, each)),
                    false))
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # tool | bundled | named | pins | required_version | chosen | fits | unmet pins
          terraform | 1.9.0;1.5.7 | | | | 1.9.0 | true | 0
          terraform | 1.9.0;1.5.7 | | | < 1.6 | 1.5.7 | true | 0
          terraform | 1.9.0;1.5.7 | | 1.5.7 | >= 1.0 | 1.5.7 | true | 0
          terraform | 1.9.0;1.5.7 | 1.9.0 | 1.5.7 | | 1.9.0 | true | 0
          terraform | 1.9.0;1.5.7 | 1.9.0 | | < 1.6 | 1.9.0 | false | 0
          terraform | 1.9.0;1.5.7 | | 1.4.0 | | 1.9.0 | true | 1
          terraform | 1.9.0;1.5.7 | | 1.5.7 | >= 1.6 | 1.9.0 | true | 1
          terraform | 1.9.0;1.6.1;1.5.7 | | < 1.7;1.9.0 | | 1.6.1 | true | 1
          terraform | 1.9.0;1.5.7 | | | >= 2 | 1.9.0 | false | 0
          terraform | | | 0.14.11 | | 0.14.11 | false | 0
          terraform | | | 0.12.31 | | | false | 0
          terraform | | | ~> 1.5 | | | false | 0
          opentofu | 1.12.0;1.6.2 | | | < 1.7 | 1.6.2 | true | 0
          opentofu | 1.12.0;1.6.2 | | 1.12.0 | < 1.7 | 1.12.0 | true | 0
          """)
  void aCoreIsChosen(
      String name,
      String bundled,
      String named,
      String pins,
      String required,
      String chosen,
      boolean fits,
      int unmet) {
    Tool tool = Tool.parse(name);
    Function<String, Core> core =
        version -> new Core(tool, version == null ? null : Version.parse(version));
    CoreChoice choice =
        CoreChoice.of(
            tool,
            words(bundled).map(core).toList(),
            named == null ? null : core.apply(named),
            pins(pins),
            demands(required));
    assertThat(choice.core()).isEqualTo(core.apply(chosen));
    assertThat(choice.fits()).isEqualTo(fits);
    assertThat(choice.unmet()).hasSize(unmet);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1.5.7 | | 1.5.7
          | ~> 1.5 | ~> 1.5
          ~> 1.5.0 | >= 1.0 | >= 1.0.0, ~> 1.5.0
          1.5.7 | >= 1.6 | >= 1.6.0
          """)
  void autoWantsThePinOrElseWhatTheCodeAllows(String pins, String required, String wanted) {
    assertThat(CoreChoice.wanted(pins(pins), demands(required))).hasToString(wanted);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          .terraform-version | 1.5.7 | 1.5.7
          live/app/.terraform-version | '# ours\\n v1.5.7 # why' | 1.5.7
          live/.terraform-version | latest:^1\\.5 | ~> 1.5.0
          .terraform-version | >= 1.2, <1.6 | >= 1.2.0, < 1.6.0
          .terraform-version | latest-allowed |
          .opentofu-version | 1.6.2 |
          other/.terraform-version | 1.5.7 |
          .tool-versions | nodejs 20\\nterraform  1.10 1.4.0 # two | ~> 1.10.0
          .tool-versions | opentofu 1.6.2\\nterraform-docs 0.1.0 |
          .tool-versions | terraform system |
          atlantis.yaml | 'projects:\\n- {dir: ./live/app/, terraform_version: v1.5.7}' | 1.5.7
          atlantis.yaml | 'projects:\\n- &a {dir: x, terraform_version: 1.10}\\n- {<<: *a, dir: live/*}' | ~> 1.10.0
          atlantis.yaml | 'projects:\\n- {dir: live, terraform_version: v1.5.7}' |
          atlantis.yaml | 'projects:\\n- {dir: live/app, terraform_version: 1.6.2, terraform_distribution: opentofu}' |
          atlantis.yaml | '# nothing yet' |
          """)
  void aPinIsFoundHoweverItsFileIsSaved(String file, String text, String expected)
      throws IOException {
    String lines = text.replace("\\n", "\n") + "\n";
    for (byte[] saved :
        List.of(
            lines.getBytes(UTF_8),
            ("\uFEFF" + lines.replace("\n", "\r\n"))
                .getBytes(java.nio.charset.StandardCharsets.UTF_16LE))) {
      write(file, saved);
      assertThat(found().warnings()).isEmpty();
      assertThat(found().pins())
          .map(pin -> pin.versions().toString())
          .isEqualTo(words(expected).toList());
    }
  }

  @Test
  void theNearestPinCountsAndOneThatCannotBeFollowedIsWarnedOf() throws IOException {
    write(".terraform-version", "1.1.0".getBytes(UTF_8));
    write("live/.tool-versions", "terraform 1.2.0".getBytes(UTF_8));
    assertThat(found().pins()).map(CoreVersionPin::at).containsExactly("live/.tool-versions");
    write("atlantis.yaml", "projects: [{dir: live/app, terraform_version: 1.3.0}]".getBytes(UTF_8));
    assertThat(found().pins()).map(CoreVersionPin::at).containsExactly("atlantis.yaml");
    write("atlantis.yaml", "projects: [".getBytes(UTF_8));
    assertThat(found().warnings())
        .singleElement()
        .asString()
        .contains("atlantis.yaml", "not valid YAML");
    write("atlantis.yaml", "version: 3\nprojects:\n\t- dir: live/app\n".getBytes(UTF_8));
    assertThat(found().warnings()).singleElement().asString().contains("line 3, column 1");
    write("live/app/.terraform-version", "min-required".getBytes(UTF_8));
    assertThat(found().pins()).isEmpty();
    assertThat(found().warnings())
        .singleElement()
        .asString()
        .contains("live/app/.terraform-version", "min-required");
  }

  private void write(String file, byte[] content) throws IOException {
    Disk.replace(root.resolve(file), content);
  }

  private CoreVersionPinFinder.Found found() {
    return new CoreVersionPinFinder(Tool.TERRAFORM, new Environment(Map.of(), root, "Linux"))
        .of(new DiscoveredRootModule.Plain(root.resolve("live/app"), false));
  }
}
