package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.code.ChildModuleCache;
import dev.tfbundle.estate.rootmodule.ModuleTreeReader;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.testing.HclCases;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RequirementsTest extends ModuleWorkspace {
  private static final Map<String, String> EVERY_RULE =
      Map.ofEntries(
          Map.entry(
              "main.tf",
              """
              terraform {
                required_providers {
                  declared = { source = "Acme/Renamed", version = "~> 1.0", configuration_aliases = [declared.other] }
                  legacy   = ">= 1.0"
                  implied  = {}
                  replaced = { source = "acme/before", version = "9.9.9" }
                  builtin  = { source = "terraform.io/builtin/terraform" }
                }
              }
              provider "configured" { version = "9.9.9" }
              provider "declared" { alias = "other" }
              resource "prefix_thing" "a" { count = 0 }
              resource "plain" "a" {}
              resource "unused_thing" "a" { provider = chosen }
              resource "unused_thing" "b" { provider = declared.other }
              resource "unused_thing" "c" { provider = "quoted" }
              resource "overridden_thing" "a" {}
              resource "terraform_data" "a" {}
              data "terraform_remote_state" "a" {}
              data "looked_up" "a" {}
              check "c" {
                data "checked_thing" "a" {}
                assert {
                  condition     = data.checked_thing.a.ok
                  error_message = "no"
                }
              }
              import {
                to = imported_thing.a
                id = "1"
              }
              import {
                to = prefix_thing.a[0]
                id = "2"
              }
              moved {
                from = gone_thing.a
                to   = gone_thing.b
              }
              module "child" { source = "./missing" }
              """),
          Map.entry(
              "z_override.tf",
              """
              terraform {
                required_providers {
                  replaced = { source = "acme/after" }
                }
              }
              provider "configured" { version = "1.0.0" }
              resource "overridden_thing" "a" { provider = winner }
              module "child" { source = "./child" }
              """),
          Map.entry(
              "more.tf.json",
              """
              {"//": "a comment", "resource": {"json_thing": {"a": {}, "b": {"provider": "jsonchosen"}}}, "provider": {"listed": [{}, {"alias": "b"}]}}
              """),
          Map.entry(
              "child/main.tf",
              "resource \"declared_thing\" \"a\" {}\n" + requiring("renamed", "< 5")),
          Map.entry(
              "tests/a.tftest.hcl",
              "provider \"tested\" {}\n"
                  + "run \"setup\" {\n"
                  + "  module {\n"
                  + "    source = \"./tests/setup\"\n"
                  + "  }\n"
                  + "}\n"),
          Map.entry("tests/setup/main.tf", "resource \"setup_thing\" \"a\" {}\n"),
          Map.entry(".hidden.tf", "resource \"hidden_thing\" \"a\" {}"),
          Map.entry("backup.tf~", "resource \"backup_thing\" \"a\" {}"));

  private RootModule read(Tool tool, String version) {
    ModuleLocator none =
        (key, call) -> {
          throw new Failure("not local");
        };
    return ModuleTreeReader.read(
        "app",
        new DiscoveredRootModule.Plain(work.resolve("app"), false),
        new Core(tool, Version.parse(version)),
        none,
        new ChildModuleCache(),
        ScanOptions.of(
            tool, Exclusions.NONE, ScanSettings.NONE, new Environment(Map.of(), work, "Linux")));
  }

  private List<String> types(Tool tool, String version) {
    return read(tool, version).providers().keySet().stream().map(ProviderAddress::type).toList();
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void theProviderSetEqualsThatOfTheRealTool(Tool tool) throws IOException {
    for (Map.Entry<String, String> file : EVERY_RULE.entrySet()) {
      write("app/" + file.getKey(), file.getValue());
    }
    if (tool == Tool.TERRAFORM) {
      write("app/new.tf", "ephemeral \"fleeting_thing\" \"a\" {}\n");
    }
    client(tool, "app", "get").succeeds();
    String printed = client(tool, "app", "providers").succeeds().out();
    Set<String> theirs =
        Pattern.compile("provider\\[(registry[^]]+)]")
            .matcher(printed)
            .results()
            .map(match -> match.group(1))
            .collect(Collectors.toSet());
    RootModule ours = read(tool, Programs.version(tool));
    assertThat(ours.providers().keySet())
        .map(ProviderAddress::toString)
        .containsExactlyInAnyOrderElementsOf(theirs)
        .hasSizeGreaterThan(15);
    assertThat(ours.modules())
        .map(ResolvedModuleCall::key)
        .containsExactlyInAnyOrderElementsOf(
            TerraformModulesJson.read(work.resolve("app").resolve(TerraformModulesJson.PATH))
                .keySet()
                .stream()
                .filter(key -> !key.isEmpty())
                .toList());

    ours.providers()
        .keySet()
        .forEach(
            address ->
                registry.publish(
                    address.namespace() + "/" + address.type(), "1.0.0", "1.5.0", "7.0.0"));
    packageDirectory("app", "-tool=" + tool).succeeds();
    client(tool, "app", "init").succeeds();
    assertThat(Zips.text(out(), "configurations/app/" + LockFile.NAME))
        .isEqualTo(read("app/" + LockFile.NAME));
  }

  @Test
  void aTofuFileHidesItsTwinFromOpenTofuOneEightOn() throws IOException {
    write("app/main.tf", "resource \"a_x\" \"x\" {}");
    write("app/main.tofu", "resource \"b_x\" \"x\" {\n provider = b.by_region[each.key]\n}");
    write("app/other.tofu.json", "{\"resource\": {\"c_x\": {\"x\": {}}}}");
    assertThat(types(Tool.OPENTOFU, "1.8.0")).containsExactly("b", "c");
    assertThat(types(Tool.OPENTOFU, "1.7.0")).containsExactly("a");
    assertThat(types(Tool.TERRAFORM, "1.11.4")).containsExactly("a");
  }

  @ParameterizedTest
  @CsvSource({
    "bare-list-type,aws,",
    "for-template-key,aws,",
    "paren-key,aws,",
    "self-reference,,",
    "for-object-loses-source,,./m",
    "in-keyword,,./m"
  })
  void sharedCasesAreReadRightly(String name, String provider, String source) throws IOException {
    write("app/main.tf", HclCases.bytes(name + ".tf").toByteArray());
    write("app/m/main.tf", "");
    assertThat(types(Tool.TERRAFORM, "1.11.4")).isEqualTo(Stream.ofNullable(provider).toList());
    assertThat(read(Tool.TERRAFORM, "1.11.4").modules())
        .map(ResolvedModuleCall::source)
        .isEqualTo(Stream.ofNullable(source).toList());
  }

  @Test
  void aSourceBuiltFromVariablesIsReportedAsNotALiteral() throws IOException {
    write("app/main.tf", HclCases.bytes("dynamic-source.tf").toByteArray());
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    packageDirectory("app", "-core-version=1.11.4")
        .fails("app/main.tf:2:12: \"source\" is not a literal");
  }

  @Test
  void nothingInsideAnExpressionIsTakenForABlock() throws IOException {
    write(
        "app/main.tf",
        """
        locals {
          a = <<-EOT
            resource "heredoc_x" "x" {
            ${join("}", [for s in var.x : "${s}\\"" if s != "#"])} $${not} %{ for k, v in var.m ~}${k}%{~ endfor }
            EOT_NOT
          EOT
          b = provider::aws::arn_parse(var.x[*].y.*.z.0, [1, 2]...) /* resource "comment_x" "x" { */
          c = (var.a
            ? { for k, v in var.m : k => v... if v > -1e3 }
            : { for_each = 1, "b" : 2, (var.k) = !true })
          d = [
            for x in var.y : # resource "comment_x" "x" {
            x
          ]
        }
        resource "real_x" "x" {
          provider_name = "other"
          dynamic "b" {
            content { provider = "nested" }
          }
        }
        """);
    assertThat(types(Tool.TERRAFORM, "1.11.4")).containsExactly("real");
  }

  @Test
  void aVeryLongChainOfOperatorsDoesNoHarm() throws IOException {
    write(
        "app/main.tf",
        "terraform {\n  required_version = 1"
            + "+1".repeat(100_000)
            + "\n}\nresource \"a_b\" \"c\" {}");
    assertThat(types(Tool.TERRAFORM, "1.11.4")).containsExactly("a");
  }
}
