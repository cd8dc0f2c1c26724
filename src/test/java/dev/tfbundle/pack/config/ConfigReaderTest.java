package dev.tfbundle.pack.config;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.HclCases;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigReaderTest {
  private static BundleConfig read(
      String text, Map<String, String> flags, Map<String, String> environment) {
    return ConfigReader.read(
        new SourceFile("bundle.hcl", text, false),
        flags,
        new Environment(environment, Path.of("."), "Linux"));
  }

  private static BundleConfig read(String text) {
    return read(text, Map.of(), Map.of());
  }

  private static String summary(BundleConfig config) {
    return (config.coreVersions().stream().map(Object::toString).collect(joining())
            + config.providers().stream()
                .flatMap(
                    entry ->
                        entry.constraints().stream()
                            .map(
                                constraint ->
                                    " "
                                        + entry
                                            .address(Tool.TERRAFORM)
                                            .toString()
                                            .replace("registry.terraform.io/", "")
                                        + "="
                                        + constraint.string("versions")))
                .collect(joining()))
        .strip();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "providers { aws = [\"1.0\", \"2.0\",] }",
        "providers { aws = { versions = [\"1.0\", \"2.0\"] } }",
        "providers { aws { versions = [\"1.0\", \"2.0\"] } }",
        "providers \"aws\" { versions = [\"1.0\", \"2.0\"] }",
        "providers = { \"aws\" = [\"1.0\", \"2.0\"] }",
        "PROVIDERS { aws { Versions = [\"1.0\", \"2.0\"] } }",
        "providers { aws = [\"1.0\"] }\n"
            + "providers { x = { source = \"hashicorp/aws\", version = \"2.0\" } }",
        "providers { aws { versions = \"1.0\" }, aws = \"2.0\" }",
        "{\"providers\": {\"aws\": [\"1.0\", \"2.0\"]}}",
        "{\"//\": \"note\", \"providers\": [{\"aws\": [{\"versions\": [\"1.0\", \"2.0\"]}]}]}"
      })
  void everyOldFormReadsAlike(String text) {
    assertThat(summary(read(text))).isEqualTo("hashicorp/aws=1.0 hashicorp/aws=2.0");
  }

  @ParameterizedTest
  @CsvSource({
    "brace-next-line,0.15.5",
    "comma-after-block,hashicorp/aws=1.0 hashicorp/tls=2.0",
    "comment-after-key,hashicorp/aws=1.0",
    "comment-in-header,0.15.5",
    "duplicate-key,hashicorp/aws=1.0 hashicorp/aws=2.0",
    "empty-comment,hashicorp/aws=1.0",
    "quoted-block,hashicorp/aws=1.0",
    "quoted-top-block,hashicorp/aws=1.0",
    "two-attrs-one-line,a/b=1.0",
    "unicode-escape,hashicorp/aws=>= 1.0",
    "value-next-line,hashicorp/aws=1.0"
  })
  void sharedCasesAreReadRightly(String name, String expected) throws IOException {
    assertThat(summary(read(HclCases.bytes(name + ".hcl").utf8()))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "garbage,1:17",
    "missing-comma,1:26",
    "unclosed-brace,2:11",
    "unclosed-comment,1:1",
    "unclosed-list,3:1",
    "unclosed-string,1:11"
  })
  void sharedMalformedCasesGiveTheirPlace(String name, String place) throws IOException {
    String text = HclCases.bytes("bad-" + name + ".hcl").utf8();
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith("bundle.hcl:" + place + ": ");
  }

  @Test
  void unknownKeysAreReportedTogetherWithTheNearestKey() {
    assertThatThrownBy(() -> read("provider {}\nproviders {\n  aws = { verions = [\"1\"] }\n}\n"))
        .hasMessage(
            """
            bundle.hcl:1:1: Unknown key "provider". Did you mean "providers"?
            1 | provider {}
              | ^
            bundle.hcl:3:11: Unknown key "verions". Did you mean "versions"?
            3 |   aws = { verions = ["1"] }
              |           ^\
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          terraform { version = var.nope }                     | The variable "nope" is not declared
          terraform { version = uper("a") }                    | Unknown function "uper". Did you mean "upper"?
          terraform { version = latest }                       | Unknown name "latest"
          terraform { version = upper() }                      | upper takes 1 argument
          terraform { version = format("%d", "a") }            | A number is needed here
          terraform { version = "1" ? "a" : "b" }              | true or false is needed here
          terraform { version = 1 / 0 }                        | This divides by zero
          platforms = [for p in "a" : p]                       | A list or a map is needed here
          variable "v" {} terraform { version = var.v }        | Pass -var v=VALUE
          terraform {} opentofu {}                             | A bundle is for one tool
          layout = "pakced"                                    | Did you mean "packed"?
          platforms = ["linux"]                                | is not a platform
          providers { a = { versions = ["1"], keep = 0 } }     | "keep" must be a whole number
          providers { a = { signed_by = ["34365D9472D7468F"] } } | Give all 40 hex digits
          providers { a = [["1"]] }                            | "versions" must be a string
          data "http" "x" { url = "http://127.0.0.1:1/" }      | Unknown key "data"
          terraform { version = “1.0” }                        | That is a curly quote
          terraform { version = "1.0” }                        | It holds a curly quote
          {"terraform": {"version": “1.0”}}                    | That is a curly quote
          """)
  void faultsAreNamed(String text, String message) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith("bundle.hcl:1:")
        .hasMessageContaining(message);
  }

  @Test
  void flagsBeatTheEnvironmentWhichBeatsDefaults() {
    String text = "variable \"v\" { default = \"1\" }\nproviders { aws = [\"~> ${var.v}\"] }";
    assertThat(summary(read(text))).isEqualTo("hashicorp/aws=~> 1");
    assertThat(summary(read(text, Map.of(), Map.of("BUNDLE_VAR_v", "2"))))
        .isEqualTo("hashicorp/aws=~> 2");
    assertThat(summary(read(text, Map.of("v", "${x}\""), Map.of("BUNDLE_VAR_v", "2"))))
        .isEqualTo("hashicorp/aws=~> ${x}\"");
    assertThatThrownBy(() -> read(text, Map.of("w", "3"), Map.of()))
        .hasMessageContaining("-var sets \"w\"");
  }

  @Test
  void aListVariableTakesAList() {
    assertThat(
            summary(
                read(
                    "variable \"v\" { default = [] }\nproviders { aws = var.v }",
                    Map.of("v", "[\"1\", \"2\"]"),
                    Map.of())))
        .isEqualTo("hashicorp/aws=1 hashicorp/aws=2");
  }

  @Test
  void aVariableWhoseDefaultComputesTextTakesText() {
    assertThat(
            summary(
                read(
                    "variable \"v\" { default = \"1.${2}\" }\nproviders { aws = [var.v] }",
                    Map.of("v", "1.11.4"), Map.of())))
        .isEqualTo("hashicorp/aws=1.11.4");
  }

  @Test
  void eachOfVersionsIsOneCore() {
    BundleConfig config = read("terraform { versions = [\"v1.5.7\", \">= 1.9, < 2\", \"1.5.7\"] }");
    assertThat(config.coreVersions())
        .map(Object::toString)
        .containsExactly("1.5.7", ">= 1.9.0, < 2.0.0");
    assertThat(config.warnings()).isEmpty();
  }

  @Test
  void aSecondBlockWarnsOnlyIfItDropsAVersion() {
    String first = "terraform { version = \"1.5.7\" }\n";
    BundleConfig config = read(first + "terraform { version = \"1.9.0\" }");
    assertThat(config.coreVersions()).map(Object::toString).containsExactly("1.9.0");
    assertThat(config.warnings())
        .singleElement()
        .asString()
        .contains("bundle.hcl:2:1", "versions = [\"1.5.7\", \"1.9.0\"]");
    assertThat(read(first + first + "terraform {}").warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.5.7, v1.9.0|1.5.7;1.9.0",
        "1.5.7,1.5.7,|1.5.7",
        ">= 1.5, < 2|>= 1.5.0, < 2.0.0",
        "1.5.7, < 2|1.5.7, < 2.0.0"
      })
  void onlyExactVersionsMakeAListInTheFlag(String flag, String cores) {
    assertThat(BundleConfig.parseCoreVersions(flag))
        .map(Object::toString)
        .containsExactly(cores.split(";", -1));
  }

  @Test
  void modulesAreObjectsOrSources() {
    BundleConfig config =
        read(
            """
            module_copies = false
            modules {
              vpc = { source = "a/vpc/aws", versions = ["~> 5.0", "4.0.0"], keep = 3 }
              one { source = "a/one/aws", version = "1.0.0" }
              label = "git::https://example.com/label.git"
            }
            """);
    assertThat(config.modules())
        .map(
            entry ->
                entry.name()
                    + " "
                    + entry.source().string("source")
                    + " "
                    + entry.constraints().size()
                    + " "
                    + entry.keep())
        .containsExactly(
            "vpc a/vpc/aws 2 3",
            "one a/one/aws 1 1",
            "label git::https://example.com/label.git 0 1");
    assertThat(config.moduleCopies()).isFalse();
    assertThat(read("").moduleCopies()).isTrue();
  }

  @Test
  void faultyCoresAndModulesAreReportedTogether() {
    assertThatThrownBy(
            () ->
                read(
                    "terraform { versions = [\"\"] }\n"
                        + "module_copies = \"no\"\n"
                        + "modules { a = { keep = 1 } }"))
        .hasMessageContainingAll("\"versions\" is empty", "true or false", "needs a \"source\"");
  }
}
