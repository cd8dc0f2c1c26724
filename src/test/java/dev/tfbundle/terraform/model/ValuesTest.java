package dev.tfbundle.terraform.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Failure;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({
    "0.1,0.1.0",
    "01.2.3,1.2.3",
    "2,2.0.0",
    "1.0-rc.1+x,1.0.0-rc.1+x",
    "18446744073709551615,18446744073709551615.0.0"
  })
  void versionsAreNormalised(String text, String normal) {
    assertThat(Version.parse(text)).hasToString(normal);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"v1.0.0", "1.2.3.4", "1.x", "1.0.0beta", "", "18446744073709551616", "1.0.0-a/b"})
  void badVersionsAreRefused(String text) {
    assertThat(Version.tryParse(text)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "1.9.0,1.10.0",
    "1.0.0-rc1,1.0.0",
    "1.0.0-rc10,1.0.0-rc2",
    "1.0.0-rc.2,1.0.0-rc.10",
    "1.0.0-beta,1.0.0-alpha.1",
    "1.0.0-9,1.0.0-a",
    "1.0.0,9223372036854775808.0.0"
  })
  void versionsAreOrderedAsTerraformDoes(String lower, String higher) {
    assertThat(Version.parse(lower)).isLessThan(Version.parse(higher));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ~>6, >=5.49, =6.1, >= 6 | >= 5.49.0, >= 6.0.0, ~> 6.0, 6.1.0
          != 1, < 1, <= 1, ~> 1.0, ~> 1.0.0, 1, >= 1, > 1, 1 | > 1.0.0, >= 1.0.0, 1.0.0, ~> 1.0.0, ~> 1.0, <= 1.0.0, < 1.0.0, != 1.0.0
          """)
  void constraintsHaveOneSpelling(String text, String canonical) {
    assertThat(Constraints.parse(text)).hasToString(canonical);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ">=  1.0",
        "v1.0",
        "^1.0",
        "1.0 || 2.0",
        "1.0 - 2.0",
        "1.*",
        "=> 1",
        ">= 1 < 2",
        "1,,2",
        "latest"
      })
  void badConstraintsAreRefused(String text) {
    assertThatThrownBy(() -> Constraints.parse(text))
        .hasMessageContaining("is not a valid version constraint");
  }

  @ParameterizedTest
  @CsvSource({
    "0.12.31,~> 2,3.0.0,true",
    "0.13.0,~> 2,3.0.0,false",
    "0.12.31,>=  v1.2,1.2.0,true",
    "0.12.31,~> 1.2.3,1.3.0,false",
    "0.12.31,~> 1.2,2.0.0,false",
    "0.12.31,>= 1.0,2.0.0-rc1,false",
    "0.11.10,>= 1.0,2.0.0-rc1,true",
    "0.12.31,>= 2.0.0-a,2.0.0-b,true",
    "0.12.31,~> 2.0.0-a,2.0.0,false",
    "0.12.31,1.0.0,1.0.0+a,true",
    "1.0.0,1.0.0,1.0.0+a,false",
    "1.0.0,>= 0,0.0.0,false"
  })
  void constraintsFollowTheRulesOfTheBundledCore(
      String core, String constraint, String version, boolean allowed) {
    assertThat(
            new Core(Tool.TERRAFORM, Version.parse(core))
                .constraint(constraint)
                .allows(Version.parse(version)))
        .isEqualTo(allowed);
  }

  @ParameterizedTest
  @CsvSource({
    "aws,registry.terraform.io/hashicorp/aws",
    "Azure/AzAPI,registry.terraform.io/azure/azapi",
    "Example.COM:443/a/b,example.com/a/b",
    "example.com:08443/a/b,example.com:8443/a/b",
    "BÜCHER.example/a/b,bücher.example/a/b"
  })
  void addressesAreNormalised(String text, String normal) {
    assertThat(ProviderAddress.parse(text, Tool.TERRAFORM)).hasToString(normal);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "a/b/c/d",
        "a//b",
        "-/aws",
        "a/b_c",
        "a/b--c",
        "a/b.c",
        "a/..",
        "../a/b",
        "./a/b",
        "a/terraform-x",
        "https://h.example/a/b",
        "xn--bcher-kva.example/a/b",
        "h..example/a/b",
        "h.example:70000/a/b",
        "h\"x/a/b"
      })
  void badAddressesAreRefused(String text) {
    assertThatThrownBy(() -> ProviderAddress.parse(text, Tool.TERRAFORM))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("is not a valid");
  }
}
