package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TerragruntUnitTest extends TerragruntFixture {
  private static final String ROOT =
      "include \"root\" {\n path = find_in_parent_folders(\"root.hcl\")\n expose = true\n}\n";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "tfr:///acme/vpc/aws?version=1.2.0" | acme/vpc/aws 1.2.0
          "tfr://reg.test/acme/vpc/aws//sub?version=1.0.0%2Bx" | reg.test/acme/vpc/aws//sub 1.0.0+x
          "tfr:///acme/vpc/aws//.?version=1.0.0" | acme/vpc/aws 1.0.0
          "git@host.test:a/b.git//c?ref=v1" | git@host.test:a/b.git//c?ref=v1
          "../../modules//vpc" | ESTATE/modules/vpc
          "code/vpc" | ESTATE/live/app/code/vpc
          "${get_terragrunt_dir()}/..//." | ESTATE/live
          "git::x?ref=${get_env("UNSET", "v2")}" | git::x?ref=v2
          get_env("UNSET") | unknown: the environment variable "UNSET" is not set
          try(run_cmd("echo"), "./a") | unknown: run_cmd() is not run here
          dependency.a.outputs.b | unknown: it comes from another unit, through dependency
          """)
  void readsSources(String expression, String expected) throws IOException {
    assertThat(source(unit(sourced(expression))))
        .isEqualTo(expected.replace("ESTATE", estate.toString()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          path_relative_to_include() | estate/live/app
          path_relative_from_include() | ../../..
          get_parent_terragrunt_dir() | ROOT
          get_terragrunt_dir() | ROOT/estate/live/app
          get_repo_root() | ROOT/estate
          get_path_from_repo_root() | live/app
          get_path_to_repo_root() | ../..
          abspath("..") | ROOT/estate/live
          find_in_parent_folders("absent.hcl", "fallback") | fallback
          try(find_in_parent_folders("absent.hcl"), "caught") | caught
          read_terragrunt_config(find_in_parent_folders("env.hcl")).locals.here | ROOT/estate/live
          read_terragrunt_config("absent.hcl", { a = "default" }).a | default
          templatefile("note.txt", { who = "you" }) | hello you
          file("note.txt") | hello ${who}
          fileexists("absent") | false
          jsondecode(read_tfvars_file("a.tfvars")).size | 3
          get_env("SET", "default") | set
          feature.fast.value | true
          """)
  void answersFunctionsInAnIncludedFileAboveTheEstate(String expression, String expected)
      throws IOException {
    variables.put("SET", "set");
    write(".git/HEAD", "");
    write("../note.txt", "hello ${who}");
    write("live/app/a.tfvars", "size = 3");
    write("live/env.hcl", "locals {\n here = get_terragrunt_dir()\n unused = file(\"absent\")\n}");
    write(
        "../root.hcl",
        "feature \"fast\" {\n default = true\n}\ninputs = { x = " + expression + " }");
    assertThat(input(unit(ROOT), "x")).isEqualTo(expected.replace("ROOT", root.toString()));
  }

  @Test
  void laterIncludesWinUnlessTheyAreNotMerged() throws IOException {
    write("root.hcl", "locals {\n base = \"git::base\"\n}\n" + sourced("\"git::root\""));
    write("other.hcl", sourced("\"git::other\""));
    String other =
        "include \"other\" {\n path = \"../../other.hcl\"\n merge_strategy = \"%s\"\n}\n";
    assertThat(source(unit(ROOT + other.formatted("shallow")))).isEqualTo("git::other");
    TerragruntUnit unmerged = unit(ROOT + other.formatted("no_merge"));
    assertThat(source(unmerged)).isEqualTo("git::root");
    assertThat(unmerged.usedFiles().included())
        .containsExactlyInAnyOrder(estate.resolve("root.hcl"), estate.resolve("other.hcl"));
    assertThat(source(unit(ROOT + sourced("\"${include.root.locals.base}//a\""))))
        .isEqualTo("git::base//a");
  }

  @Test
  void readsJsonWithABareInclude() throws IOException {
    write("terragrunt.hcl", "locals {\n ref = \"v3\"\n}");
    write(
        "a/terragrunt.hcl.json",
        """
        {"include": {"path": "${find_in_parent_folders()}", "expose": true},
         "terraform": {"source": "git::x?ref=${include.locals.ref}"}}
        """);
    assertThat(source(reader().unit(estate.resolve("a")))).isEqualTo("git::x?ref=v3");
  }

  @Test
  void mergesInputsDeeplyOnRequest() throws IOException {
    write("root.hcl", "inputs = { m = { a = 1 } }");
    String text =
        "include {\n"
            + " path = \"../../root.hcl\"\n"
            + " merge_strategy = \"%s\"\n"
            + "}\n"
            + "inputs = { m = { b = 2 } }";
    assertThat(((Expr.Body) unit(text.formatted("deep")).input("m").orElseThrow()).items())
        .extracting(BodyItem::key)
        .containsExactly("a", "b");
    assertThat(((Expr.Body) unit(text.formatted("shallow")).input("m").orElseThrow()).items())
        .extracting(BodyItem::key)
        .containsExactly("b");
  }

  @Test
  void anUnknownIncludeMayHoldAnything() throws IOException {
    TerragruntUnit unit = unit("include {\n path = run_cmd(\"x\")\n}");
    assertThat(source(unit)).startsWith("unknown: run_cmd");
    assertThat(unit.generated())
        .singleElement()
        .extracting(TerragruntUnit.Generated::doubt)
        .asString()
        .contains("run_cmd");
  }

  @Test
  void refusesCyclesAndOversizedFilesEvenInsideTry() throws IOException {
    assertThatThrownBy(unit("include {\n path = \"terragrunt.hcl\"\n}")::source)
        .hasMessageContaining("limit is one level");
    write("live/app/a.hcl", "locals {\n x = read_terragrunt_config(\"a.hcl\").locals.x\n}");
    assertThatThrownBy(
            unit(sourced("try(read_terragrunt_config(\"a.hcl\").locals.x, \".\")"))::source)
        .hasMessageContaining("depends on itself");
    write("live/app/loop", "${templatefile(\"loop\", {})}");
    assertThatThrownBy(unit(sourced("try(templatefile(\"loop\", {}), \".\")"))::source)
        .hasMessageContaining("the limit of");
    write("live/app/big", "x".repeat((4 << 20) + 1));
    assertThatThrownBy(unit(sourced("try(file(\"big\"), \".\")"))::source)
        .hasMessageContaining("limit of 4 MiB");
    assertThat(unit("broken {").usedFiles().included()).isEmpty();
  }

  @Test
  void tryDoesNotHideAVariableThatALocalRequires() throws IOException {
    TerragruntUnit unit =
        unit(
            "locals {\n ref = get_env(\"REF\")\n}\n"
                + sourced("\"git::x?ref=${try(local.ref, 1)}\""));
    assertThat(source(unit)).isEqualTo("unknown: the environment variable \"REF\" is not set");
  }

  @Test
  void aVariableChoosesTheRegistryOfASourceWithNoHost() throws IOException {
    variables.put("TG_TF_DEFAULT_REGISTRY_HOST", "corp.example:8443");
    assertThat(source(unit(sourced("\"tfr://own.example/a/b/c\"")))).isEqualTo("own.example/a/b/c");
    TerragruntUnit unit = unit(sourced("\"tfr:///a/b/c?version=1.0.0\""));
    assertThat(source(unit)).isEqualTo("corp.example:8443/a/b/c 1.0.0");

    variables.put("TG_TF_DEFAULT_REGISTRY_HOST", "https://me:hunter2@corp.example");
    assertThatThrownBy(unit::source)
        .hasMessageContaining("TG_TF_DEFAULT_REGISTRY_HOST chooses")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aLocalSourceMayHaveBackslashes() throws IOException {
    assertThat(source(unit(sourced("\"..\\\\code\"")))).isEqualTo(estate + "/live/code");
  }
}
