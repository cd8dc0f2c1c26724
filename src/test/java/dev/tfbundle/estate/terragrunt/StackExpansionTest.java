package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StackExpansionTest extends TerragruntFixture {
  private static String component(String type, String source, String path, String more) {
    return "%s \"%s\" {\n source = \"%s\"\n path = \"%s\"\n%s\n}\n"
        .formatted(type, path, source, path, more);
  }

  private List<Unit> stack(String text) throws IOException {
    write("live/terragrunt.stack.hcl", text);
    return reader().unitsOfStack(estate.resolve("live"));
  }

  private Unit downloaded(String text) throws IOException {
    publish("app/terragrunt.hcl", text);
    return stack(component("unit", "git::catalog//app", "app", "")).get(0);
  }

  @Test
  void passesValuesThroughNestedStacks() throws IOException {
    write("live/env.hcl", "");
    publish("stacks/web/near.txt", "overlaid");
    publish(
        "stacks/web/terragrunt.stack.hcl",
        component(
            "unit",
            "../..//units/app",
            "app",
            "update_source_with_cas = true\n"
                + "values = { ref = values.ref, bad = file(\"absent\") }"));
    publish(
        "units/app/terragrunt.hcl",
        sourced("\"git::code?ref=${values.ref}\"")
            + "inputs = {\n"
            + " env = find_in_parent_folders(\"env.hcl\")\n"
            + " near = file(find_in_parent_folders(\"near.txt\"))\n"
            + "}");
    Unit unit =
        stack(component("stack", "git::catalog//stacks/web", "web", "values = { ref = \"v7\" }"))
            .get(0);
    assertThat(unit.directory())
        .isEqualTo(estate.resolve("live/.terragrunt-stack/web/.terragrunt-stack/app"));
    assertThat(unit.files()).isEqualTo(download.getPath("/units/app"));
    assertThat(unit.isDownloaded()).isTrue();
    assertThat(unit.generatedFrom())
        .extracting(UnitSource.Remote::source)
        .containsExactly("git::catalog//stacks/web");
    assertThat(source(unit)).isEqualTo("git::code?ref=v7");
    assertThat(input(unit, "env")).isEqualTo(estate + "/live/env.hcl");
    assertThat(input(unit, "near")).isEqualTo("overlaid");
  }

  @Test
  void aLocalUnitStartsFromItsGeneratedPlace() throws IOException {
    write("units/deep/app/terragrunt.hcl", sourced("\"../${values.name}\""));
    write("units/deep/app/terragrunt.values.hcl", "name = \"code\"");
    Unit unit =
        stack(component("unit", "../units/deep/app", "app", "no_dot_terragrunt_stack = true"))
            .get(0);
    assertThat(unit.isDownloaded()).isFalse();
    assertThat(source(unit)).isEqualTo(estate + "/live/code");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "get_env(\"TOKEN\", \"default\")",
        "file(\"ROOT/outside.hcl\")",
        "try(file(\"ESTATE/link\"), \"default\")",
        "fileexists(\"ROOT/absent\")",
        "find_in_parent_folders(\"outside.hcl\", \"default\")",
        "read_terragrunt_config(\"ESTATE/root.hcl\").locals.token",
        "include.root.locals.token"
      })
  void downloadedCodeSeesNothingOutside(String expression) throws IOException {
    variables.put("TOKEN", "secret");
    write("../outside.hcl", "secret");
    Files.createSymbolicLink(estate.resolve("link"), root.resolve("outside.hcl"));
    write("root.hcl", "locals {\n token = get_env(\"TOKEN\")\n}\ninputs = { own = local.token }");
    Unit unit =
        downloaded(
            "include \"root\" {\n"
                + " path = find_in_parent_folders(\"root.hcl\")\n"
                + " expose = true\n"
                + "}\n"
                + "inputs = { x = "
                + expression.replace("ROOT", root.toString()).replace("ESTATE", estate.toString())
                + " }");
    assertThat(input(unit, "x")).isEqualTo("unknown");
    assertThat(input(unit, "own")).isEqualTo("secret");
  }

  @Test
  void downloadedCodeCannotUseASourceOutside() throws IOException {
    assertThatThrownBy(downloaded(sourced("\"" + root + "\""))::source)
        .hasMessageContaining("may not use a source outside");
  }

  @Test
  void refusesWhatCannotBeExpanded() {
    assertThatThrownBy(() -> stack(component("stack", estate + "/live", "again", "")))
        .hasMessageContaining("limit of 32 levels");
    assertThatThrownBy(() -> stack(component("unit", "${run_cmd(\"x\")}", "a", "")))
        .hasMessageContaining("cannot be known: run_cmd");
    assertThatThrownBy(() -> stack(component("unit", "../absent", "a", "")))
        .hasMessageContaining("has no terragrunt.hcl");
  }
}
