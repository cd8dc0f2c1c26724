package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GenerateBlocksTest extends TerragruntFixture {
  private static String block(String settings, String contents) {
    return "generate \"g\" {\n path = \"g.tf\"\n"
        + settings
        + "\n contents = <<EOF\n"
        + contents.replace(";", "\n").replace("?", "${run_cmd(\"x\")}")
        + "\nEOF\n}\n";
  }

  private TerragruntUnit.Generated generated(String text) throws IOException {
    List<TerragruntUnit.Generated> files = unit(text).generated();
    assertThat(files).hasSize(1);
    return files.get(0);
  }

  private static Expr.Body parsed(TerragruntUnit.Generated file) {
    return HclReader.parse(Objects.requireNonNull(file.content()), HclDialect.TERRAFORM);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "provider \"aws\" {;region = \"a-?\";ids = ?;}",
        "provider \"aws\" {;?;region = \"a\";}",
        "provider \"aws\" {;%{ if run_cmd(\"x\") };a = 1;%{ endif };}",
        "provider \"aws\" {;  %{ if run_cmd(\"x\") ~};a = 1;%{ endif ~};  b = 2;}",
        "provider \"aws\" {;token = \"${file(\"absent\")}\";}",
        "%{ if true };provider \"aws\" {;token = \"${file(\"absent\")}\";};%{ endif }",
        "%{ for a in [1] };provider \"aws\" {;token = \"${a}${file(\"absent\")}\";};%{ endfor }",
        "provider \"aws\" {;%{ if file(\"absent\") == 1 };a = 1;%{ endif };}",
        "provider \"${try(\"x${file(\"absent\")}\", \"aws\")}\" {}",
        "terraform {;backend \"s3\" {;key = \"?\";};};# by ?;provider \"aws\" {}"
      })
  void anUnknownSettingDoesNoHarm(String contents) throws IOException {
    TerragruntUnit.Generated file = generated(block("", contents));
    assertThat(file.doubt()).isEmpty();
    assertThat(parsed(file).named("provider").get(0).children())
        .extracting(BodyItem::key)
        .containsExactly("aws");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "?",
        "provider \"aws\" {};?",
        "provider \"?\" {}",
        "provider \"aws\" {;version = \"?\";}",
        "terraform {;required_providers {;a = { source = \"x/a\", version = \"?\" };};}",
        "terraform {;backend \"s3\" {};?;}",
        "module \"m\" {;source = \"?\";}",
        "resource \"?\" \"a\" {;b = 1;}",
        "resource \"a_b\" \"c\" {;provider = ?;}",
        "hunter2 {{"
      })
  void anUnknownThatCouldMatterIsDoubted(String contents) throws IOException {
    assertThat(generated(block("", contents)).doubt()).isNotEmpty().doesNotContain("hunter2");
  }

  @Test
  void keepsWhatIsCertainOfADoubtedFile() throws IOException {
    TerragruntUnit.Generated file = generated(block("", "provider \"aws\" {};?"));
    assertThat(file.doubt()).contains("run_cmd");
    assertThat(parsed(file).items()).extracting(BodyItem::key).containsExactly("provider");
  }

  @Test
  void anUnknownLocalIsNotAString() throws IOException {
    BodyItem local =
        parsed(generated(block("", "locals {;a = \"x-?\";}")))
            .named("locals")
            .get(0)
            .children()
            .get(0);
    assertThat(local.value()).isInstanceOf(Expr.Template.class);
  }

  @Test
  void followsDisableAndIfExists() throws IOException {
    assertThat(unit(block("disable = true", "")).generated()).isEmpty();
    assertThat(unit(block("", "?").replace("g.tf", "notes.txt")).generated()).isEmpty();
    assertThat(generated(block("disable = run_cmd(\"x\")", "")).doubt()).contains("disabled");
    assertThat(generated(block("if_exists = \"skip\"", "")).replaces()).isFalse();
    assertThat(generated(block("if_exists = \"overwrite\"", "")).replaces()).isTrue();
  }

  @Test
  void takesTheAttributeFromAnotherFile() throws IOException {
    write("common.hcl", block("", "provider \"aws\" {;region = \"?\";}"));
    TerragruntUnit.Generated file =
        generated("generate = read_terragrunt_config(\"../../common.hcl\").generate");
    assertThat(file.doubt()).isEmpty();
    assertThat(parsed(file).items()).extracting(BodyItem::key).containsExactly("provider");
  }

  @Test
  void anErrorDoesNotShowTheText() throws IOException {
    assertThatThrownBy(unit(block("", "token = \"hunter2${local.absent}\""))::generated)
        .hasMessageContaining("terragrunt.hcl:5")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aDoubtNamesTheMissingFileButNoValueFromTheEnvironment() throws IOException {
    variables.put("PLACE", "hunter2");
    assertThat(generated(block("", "${file(\"${get_env(\"PLACE\")}/versions.txt\")}")).doubt())
        .contains("needs the file \"$PLACE/versions.txt\", which is missing")
        .doesNotContain("hunter2");
  }
}
