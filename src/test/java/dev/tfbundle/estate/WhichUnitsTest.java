package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which folders count, in code for Terragrunt and for other wrappers. */
class WhichUnitsTest extends ModuleWorkspace {
  @BeforeEach
  void publish() throws IOException {
    List.of("one", "two").forEach(type -> registry.publish("acme/" + type, "1.0.0"));
    write("code/one/main.tf", requiring("one", "1.0.0"));
    write("code/two/main.tf", requiring("two", "1.0.0"));
  }

  private String from(String folder) {
    return "terraform {\n  source = \"" + work + "/" + folder + "\"\n}\n";
  }

  private List<String> bundled(String input) {
    return bundle("plan", "-json", input)
        .succeeds()
        .json()
        .get("configurations")
        .list(each -> each.get("name").string());
  }

  @Test
  void aUnitThatIsReadFromBelowOrIsAnothersSourceIsStillAUnit() throws IOException {
    write("live/base/terragrunt.hcl", from("code/one"));
    write(
        "live/base/top/terragrunt.hcl",
        "locals {\n  base = read_terragrunt_config(\"../terragrunt.hcl\")\n}\n"
            + from("live/shared"));
    write("live/shared/terragrunt.hcl", "");
    write("live/shared/main.tf", requiring("two", "1.0.0"));
    assertThat(bundled("live")).containsExactly("base", "base/top", "shared");
    assertThat(bundle("plan", "-json", "live").packages())
        .containsExactly("one 1.0.0", "two 1.0.0");
  }

  @Test
  void aFileThatOnlyFeedsAGenerateBlockMakesNoRootModule() throws IOException {
    write("live/shared/provider.tf", "provider \"one\" {}\n");
    write(
        "live/app/terragrunt.hcl",
        from("code/one")
            + "generate \"p\" {\n"
            + " path = \"p.tf\"\n"
            + " if_exists = \"overwrite\"\n"
            + " contents = file(\"../shared/provider.tf\")\n"
            + "}\n");
    assertThat(bundled("live")).containsExactly("app");
  }

  @Test
  void soDoesOneThatOnlyADisabledBlockNamesUnlessItsFolderHasResources() throws IOException {
    write("live/providers/one.tf", "provider \"one\" {}\n");
    write("live/providers/unused.tf", "");
    write(
        "live/root.hcl",
        "locals {\n"
            + " dir = \"providers\"\n"
            + "}\n"
            + "generate \"p\" {\n"
            + " disable = true\n"
            + " contents = file(\"${local.dir}/one.tf\")\n"
            + "}\n");
    write("live/app/terragrunt.hcl", from("code/one"));
    assertThat(bundled("live")).containsExactly("app");
    write(
        "live/providers/unused.tf",
        requiring("one", "1.0.0") + "resource \"one_thing\" \"a\" {}\n");
    assertThat(bundled("live")).containsExactly("app", "providers");
  }

  @Test
  void unitsInHiddenFoldersAreWarnedOfAndSearchedWhenNamed() throws IOException {
    write("live/app/terragrunt.hcl", from("code/one"));
    write("live/.ci/deep/.er/unit/terragrunt.hcl", from("code/two"));
    write("live/app/.terragrunt-cache/x/terragrunt.hcl", "");
    assertThat(
            bundle("plan", "live")
                .endsWith(0, "Terragrunt would run live/.ci/deep/.er/unit,")
                .err())
        .doesNotContain("cache");
    assertThat(bundle("plan", "-exclude=.ci", "live").succeeds().err()).doesNotContain("Warning");
    assertThat(bundled("live/.ci/deep/.er")).containsExactly("unit");
    config("configurations = [\"live\", \"live/.c*/deep/.er\"]");
    assertThat(plan().packages()).containsExactly("one 1.0.0", "two 1.0.0");
    assertThat(plan().err()).doesNotContain("Warning");
  }

  @ParameterizedTest
  @CsvSource({
    "tofu,tofu",
    "/opt/bin/tofu-1.6.2,tofu",
    "terraform,terraform",
    "tofu-wrapper.sh,terraform"
  })
  void terraformBinaryChoosesTheTool(String binary, String tool) throws IOException {
    write("live/root.hcl", "terraform_binary = \"" + binary + "\"\n");
    write(
        "live/app/terragrunt.hcl",
        "include \"root\" {\n  path = find_in_parent_folders(\"root.hcl\")\n}\n"
            + from("code/one"));
    assertThat(bundle("plan", "-json", "live").succeeds().json().get("tool").string())
        .isEqualTo(tool);
  }

  @Test
  void whatOtherWrappersGenerateIsBundledAndTested() throws IOException {
    Programs.require(Tool.TERRAFORM);
    String cache = "space/.terraspace-cache/eu/dev/";
    write(cache + "stacks/demo/main.tf", calling("m", "../../modules/example"));
    write(cache + "modules/example/main.tf", requiring("one", "1.0.0"));
    bundle("plan", "space").fails("A hidden folder is searched only if you name it");
    write("cdk/cdktf.out/stacks/web/assets/m/ABC/main.tf", requiring("one", "1.0.0"));
    write(
        "cdk/cdktf.out/stacks/web/cdk.tf.json",
        """
        {"//": {"metadata": {"stackName": "web"}},
         "module": {"m": {"//": {"metadata": {"path": "web/m"}}, "source": "./assets/m/ABC"}},
         "provider": {"two": [{}]},
         "terraform": {"backend": {"local": {"path": "x"}},
           "required_providers": {"two": {"source": "acme/two", "version": "1.0.0"}}}}
        """);
    for (String output : List.of("space/.terraspace-cache", "cdk/cdktf.out")) {
      packageDirectory(output).succeeds();
      assertThat(bundle("test", "-bundle=out.zip", output).succeeds().out())
          .contains("1 passed, 0 failed, 0 skipped");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "module \"m\" {\n source = \"git::https://git.example.test/m.git?ref=<%= ref %>\"\n}\n",
        "module \"m\" {\n source = \"../<%= name %>\"\n}\n",
        "<%= backend %>\n"
      })
  void aTemplateGetsAnErrorThatSaysToGenerateFirst(String code) throws IOException {
    write("app/main.tf", code);
    packageDirectory("app").fails("app/main.tf:", "generate step", "Other wrappers");
  }
}
