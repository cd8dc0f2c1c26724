package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class ComputedSourcesTest extends ModuleWorkspace {
  private static final String BY_CLOUD =
      """
      locals {
        at     = { for name in ["a", "b", "c", "d"] : name => "./${name}" }
        unused = aws_instance.web.id
      }
      module "m" {
        source = local.at[var.cloud]
      }
      """;

  private String calledBy(Outcome plan) {
    return plan.succeeds().json().get("configurations").list().stream()
        .filter(root -> root.get("name").string().equals("app"))
        .findFirst()
        .orElseThrow()
        .get("modules")
        .list()
        .get(0)
        .get("source")
        .string();
  }

  @Test
  void valuesComeFromWhereTerraformTakesThem() throws IOException {
    registry.publish("acme/one", "1.0.0");
    for (String name : List.of("a", "b", "c", "d")) {
      write("app/" + name + "/main.tf", requiring("one", "1.0.0"));
    }
    config("configurations = [\"app\"]");
    write("app/main.tf", BY_CLOUD + "variable \"cloud\" {}\n");
    plan().fails("app/main.tf:6:", "the variable \"cloud\" has no value", "TF_VAR_cloud");

    write("app/main.tf", BY_CLOUD + "variable \"cloud\" {\n  default = \"a\"\n}\n");
    assertThat(calledBy(plan())).isEqualTo("./a");
    variables.put("TF_VAR_cloud", "b");
    assertThat(calledBy(plan())).isEqualTo("./b");
    write("app/terraform.tfvars", "cloud = \"c\"\n");
    assertThat(calledBy(plan())).isEqualTo("./c");
    write("app/x.auto.tfvars.json", "{\"cloud\": \"d\"}");
    assertThat(calledBy(plan())).isEqualTo("./d");
  }

  @Test
  void eachCallPassesItsOwnArguments() throws IOException {
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", "# one"));
    publishModuleZip("vpc", "2.0.0", Zips.file("main.tf", "# two"));
    write(
        "app/wrap/main.tf.json",
        "{\"module\": {\"vpc\": {\"source\": \"acme/vpc/aws\", \"version\":"
            + " \"${var.of.release}\"}}}");
    write(
        "app/wrap/variables.tf",
        "variable \"of\" {\n  type = object({ release = optional(string, \"1.0.0\") })\n}\n");
    write(
        "app/main.tf",
        "module \"old\" {\n"
            + "  source = \"./wrap\"\n"
            + "  of = {}\n"
            + "}\n"
            + "module \"new\" {\n"
            + "  source = \"./wrap\"\n"
            + "  of = { release = \"2.0.0\" }\n"
            + "}\n");

    packageDirectory("app").succeeds();

    assertThat(Zips.text(out(), "configurations/app/.terraform/modules/old.vpc/main.tf"))
        .isEqualTo("# one");
    assertThat(Zips.text(out(), "configurations/app/.terraform/modules/new.vpc/main.tf"))
        .isEqualTo("# two");
    bundle("lock", "-check", "-bundle=out.zip", "app").succeeds();
    // This Terraform computes no version, so it is given one that both results meet.
    write(
        "app/wrap/main.tf.json",
        "{\"module\": {\"vpc\": {\"source\": \"acme/vpc/aws\", \"version\": \">= 1\"}}}");
    goOffline();
    initFromBundle(Tool.TERRAFORM, "app", "app").succeeds();
  }

  @Test
  void aSecretNeverBecomesPartOfASource() throws IOException {
    variables.put("TF_VAR_token", "s3cr3t-value");
    String call = calling("m", "git::https://me:${var.token}@git.example.test/m.git");
    write("app/main.tf", call + "variable \"token\" {}\n");
    assertThat(packageDirectory("app").fails("holds a password").err()).doesNotContain("s3cr3t");
    write(
        "app/main.tf",
        calling("m", "./${var.token}") + "variable \"token\" {\n  sensitive = true\n}\n");
    assertThat(packageDirectory("app").fails("\"token\" is sensitive").err())
        .doesNotContain("s3cr3t");
  }

  @Test
  void aCoreThatCannotComputeSourcesIsNamed() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    write("app/main.tf", "locals {\n  at = \"./a\"\n}\n" + calling("m", "${local.at}"));
    packageDirectory("app", "-core-version=1.11.4").fails("needs OpenTofu 1.8 or Terraform 1.15");
  }

  @Test
  void aLanguageBlockBindsOpenTofu() throws IOException {
    registry.publishCore(Tool.OPENTOFU, "1.12.0");
    write("app/main.tf", "language {\n  compatible_with {\n    opentofu = \">= 1.13\"\n  }\n}\n");
    assertThat(packageDirectory("app", "-tool=opentofu", "-core-version=1.12.0").succeeds().err())
        .contains("app/main.tf:3:5 requires core \">= 1.13\"");
    bundle("lock", "-check", "-bundle=out.zip", "app").fails("requires core \">= 1.13\"");
  }
}
