package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StackExpansionTest extends TerragruntFixture {
  private static String component(String type, String source, String path, String more) {
    return "%s \"%s\" {\n source = \"%s\"\n path = \"%s\"\n%s\n}\n"
        .formatted(type, path, source, path, more);
  }

  private List<TerragruntUnit> stack(String text) throws IOException {
    write("live/terragrunt.stack.hcl", text);
    return reader().unitsOfStack(estate.resolve("live"));
  }

  private TerragruntUnit downloaded(String text) throws IOException {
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
    TerragruntUnit unit =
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
    TerragruntUnit unit =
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
    TerragruntUnit unit =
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

  private Map<String, String> sources(List<TerragruntUnit> units) {
    Map<String, String> sources = new TreeMap<>();
    units.forEach(
        unit ->
            sources.put(
                estate.relativize(unit.directory()).toString().replace(".terragrunt-stack", "G"),
                source(unit)));
    return sources;
  }

  @ParameterizedTest
  @CsvSource({"unit, no_dot_terragrunt_stack, live", "stack, no_validation, live/G"})
  void plainFilesAreThereForTheUnitsAndMayHoldUnits(String type, String flag, String place)
      throws IOException {
    write("files/ref.txt", "v3");
    write("files/deep/terragrunt.hcl", sourced("\"git::deep\""));
    write(
        "app/terragrunt.hcl",
        sourced("\"git::code?ref=${file(find_in_parent_folders(\"config/ref.txt\"))}\""));
    String app = component("unit", "../app", "app", "");

    assertThat(sources(stack(app + component(type, "../files", "config", flag + " = true"))))
        .isEqualTo(Map.of("live/G/app", "git::code?ref=v3", place + "/config/deep", "git::deep"));
    assertThatThrownBy(() -> stack(app + component(type, "../files", "config", "")))
        .hasMessageContaining("This source has no terragrunt.");
  }

  @Test
  void downloadedPlainFilesAreFetchedForTheUnitsAndSeeNoVariable() throws IOException {
    variables.put("TOKEN", "secret");
    publish("files/root.hcl", "inputs = { x = get_env(\"TOKEN\") }");
    write("app/terragrunt.hcl", "include {\n path = \"../config/root.hcl\"\n}\n");
    String files = component("unit", "git::catalog//files", "config", "no_validation = true");

    TerragruntUnit unit = stack(component("unit", "../app", "app", "") + files).get(0);

    assertThat(unit.generatedFrom())
        .extracting(UnitSource.Remote::source)
        .containsExactly("git::catalog//files");
    assertThat(input(unit, "x")).isEqualTo("unknown");
    assertThatThrownBy(() -> stack(files)).hasMessageContaining("generates no unit");
  }

  @Test
  void anIncludedFileAddsUnitsWithTheStacksLocalsAndDirectory() throws IOException {
    write("app/terragrunt.hcl", sourced("\"git::code?ref=${values.ref}\""));
    write("shared/deep/more.hcl", component("unit", "../app", "b", "values = { ref = local.ref }"));
    String stack =
        "locals {\n ref = \"v1\"\n}\ninclude \"more\" {\n path = \"../shared/deep/more.hcl\"\n}\n";

    assertThat(sources(stack(stack))).isEqualTo(Map.of("live/G/b", "git::code?ref=v1"));
    write("shared/deep/more.hcl", stack);
    assertThatThrownBy(() -> stack(stack)).hasMessageContaining("allows no locals block");
  }

  @Test
  void anAutoincludeIsEvaluatedInTheStackAndBeatsTheUnit() throws IOException {
    write(
        "app/terragrunt.hcl",
        "locals {\n name = \"unit\"\n}\ninputs = { a = 1, b = 2 }\n" + sourced("\"git::old\""));
    String automatic =
        sourced("\"../${local.name}\"")
            + "inputs = { a = local.name, c = dependency.x.outputs.y }\n"
            + "generate \"g\" {\n path = \"${local.name}.tf\"\n contents = \"\"\n}\n";

    TerragruntUnit unit =
        stack(
                "locals {\n name = \"stack\"\n}\n"
                    + component("unit", "../app", "app", "autoinclude {\n" + automatic + "}"))
            .get(0);

    assertThat(source(unit)).isEqualTo(estate + "/live/.terragrunt-stack/stack");
    assertThat(Stream.of("a", "b", "c").map(name -> input(unit, name)))
        .containsExactly("stack", "2", "unknown");
    assertThat(unit.generated())
        .extracting(TerragruntUnit.Generated::path)
        .containsExactly("stack.tf");
  }

  @Test
  void anAutoincludeAddsAndReplacesTheUnitsOfANestedStack() throws IOException {
    write("app/terragrunt.hcl", sourced("\"git::${values.name}\""));
    String app = estate + "/app";
    String own = "values = { name = \"own\" }";
    write(
        "inner/terragrunt.stack.hcl",
        component("unit", app, "a", own) + component("unit", app, "b", own));
    String given = "values = { name = local.name }";
    String locals = "locals {\n name = \"outer\"\n}\n";
    String deeper = "autoinclude {\n" + sourced("\"git::${local.name}-most\"") + "}";
    String automatic = component("unit", app, "b", given) + component("unit", app, "c", deeper);

    assertThat(
            sources(
                stack(
                    locals
                        + component(
                            "stack", "../inner", "in", "autoinclude {\n" + automatic + "}"))))
        .isEqualTo(
            Map.of(
                "live/G/in/G/a",
                "git::own",
                "live/G/in/G/b",
                "git::outer",
                "live/G/in/G/c",
                "git::outer-most"));

    write("live/terragrunt.autoinclude.stack.hcl", component("unit", app, "a", given));
    assertThat(sources(stack(locals + component("unit", app, "a", own))))
        .isEqualTo(Map.of("live/G/a", "git::outer"));
  }

  @Test
  void anAutoincludeShowsNoVariableToDownloadedCode() throws IOException {
    variables.put("TOKEN", "secret");
    String feature = "autoinclude {\nfeature \"f\" {\n default = get_env(\"TOKEN\")\n}\n}";
    publish("app/terragrunt.hcl", "inputs = { x = feature.f.value }");
    write("app/terragrunt.hcl", "inputs = { x = feature.f.value }");
    publish("web/terragrunt.stack.hcl", component("unit", estate + "/app", "app", feature));

    List<TerragruntUnit> units =
        stack(
            component("unit", "../app", "own", feature)
                + component("unit", "git::catalog//app", "app", feature)
                + component("stack", "git::catalog//web", "web", ""));

    assertThat(units).map(unit -> input(unit, "x")).containsExactly("secret", "unknown", "unknown");
  }
}
