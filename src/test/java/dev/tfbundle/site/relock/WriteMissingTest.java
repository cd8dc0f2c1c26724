package dev.tfbundle.site.relock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriteMissingTest extends ModuleWorkspace {
  @BeforeEach
  void installSite() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0", "2.0.0");
    registry.publish("acme/two", "1.0.0", "1.5.0");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    commit("net", "v1", "main.tf", requiring("two", "~> 1.0"));
    publishModuleZip(
        "vpc",
        "1.0.0",
        Zips.file("main.tf", ""),
        Zips.file("inner/main.tf", calling("net", "github.com/acme/net?ref=v1")));
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1.1.0\"] } }");
    build("-platform=windows_amd64," + HERE).succeeds();
    bundle("install", "out.zip", "site").succeeds();
    write("estate/main.tf", requiring("one", "~> 1.0"));
  }

  private Outcome check(String... flags) {
    return bundle(
        Stream.concat(
                Stream.of(
                    "lock",
                    "-check",
                    "-recursive",
                    "-write-missing=missing.hcl",
                    "-bundle=site",
                    "estate"),
                Stream.of(flags))
            .toArray(String[]::new));
  }

  private void carryAcross() throws IOException {
    bundle(connected("package", "-output=more.zip", "missing.hcl")).succeeds();
    bundle("install", "more.zip", "site").succeeds();
    check().succeeds();
    assertThat(read("missing.hcl"))
        .contains("Nothing was found missing")
        .doesNotContain("source", "versions");
  }

  @Test
  void theConfigMakesTheCheckPassAndInitWork() throws IOException {
    write(
        "estate/old/main.tf",
        "terraform { required_version = \"~>  v1.5.0\" }\n" + requiring("one", "~> 2.0"));
    write("estate/app/main.tf", calling("vpc", "acme/vpc/aws//inner", "~> 1.0"));
    write(
        "estate/app/" + LockFile.NAME,
        "provider \"registry.terraform.io/acme/two\" {\n  version = \"1.0.0\"\n}\n");
    write("estate/unlocked/main.tf", calling("vpc", "acme/vpc/aws//inner", "~> 1.0"));
    check().fails("neither installed here nor in the bundle", "requires core");
    assertThat(read("missing.hcl"))
        .contains(
            "versions = [\"~> 1.5.0\"]",
            "one = { source = \"registry.terraform.io/acme/one\", versions = [\"~> 2.0\"] }",
            "two = { source = \"registry.terraform.io/acme/two\", versions = [\"1.0.0\"] }",
            "vpc = { source = \"registry.terraform.io/acme/vpc/aws//inner\", versions = [\"~>"
                + " 1.0\"] }");
    carryAcross();
    assertThat(check("-json").json().get("configurations").list(each -> each.get("core").string()))
        .containsExactly("1.11.4", "1.11.4", "1.5.7", "1.11.4");
    goOffline();
    bundle("lock", "-bundle=site", "estate/app").succeeds();
    client(
            Tool.TERRAFORM,
            "estate/app",
            "init",
            "-lockfile=readonly",
            "-plugin-dir=../../site/plugins")
        .succeeds();
  }

  @Test
  void whatWasDeletedByHandIsListed() throws IOException {
    write("estate/call.tf", calling("vpc", "acme/vpc/aws"));
    check().fails("is neither installed here nor in the bundle");
    carryAcross();
    Disk.delete(work.resolve("site/plugins/registry.terraform.io/acme/one/1.1.0/" + HERE));
    Disk.delete(work.resolve("site/bin/" + HERE));
    check()
        .fails(
            "acme/one 1.1.0 (" + HERE + ") is in the bundle's manifest",
            "terraform 1.11.4 (" + HERE + ") is in");
    Disk.delete(work.resolve("site/modules"));
    check().fails("acme/vpc/aws 1.0.0 is in the bundle's manifest");
    assertThat(read("missing.hcl"))
        .contains(
            "[\"1.11.4\"]",
            "versions = [\"1.1.0\"], platforms = [\"" + HERE + "\"]",
            "aws\", versions = [\"1.0.0\"]");
    carryAcross();
  }

  @Test
  void terragruntSourcesAndStacksAreListed() throws IOException {
    commit("first", "v1", "unit/terragrunt.hcl", "");
    commit("first", "v1", "unit/main.tf", "");
    commit("second", "v1", "terragrunt.hcl", "");
    commit("second", "v1", "main.tf", "");
    write("estate/unit/terragrunt.hcl", "terraform { source = \"github.com/acme/net?ref=v1\" }");
    write("estate/unit/provider.tf", "provider \"two\" {}");
    write(
        "estate/stack/terragrunt.stack.hcl",
        """
        unit "a" {
          source = "github.com/acme/first//unit?ref=v1"
          path   = "a"
        }
        unit "b" {
          source = "github.com/acme/second?ref=v1"
          path   = "b"
        }
        """);
    check().fails("is neither installed here nor in the bundle");
    assertThat(read("missing.hcl"))
        .contains("net.git?ref=v1", "first.git//unit?ref=v1", "second.git?ref=v1")
        .doesNotContain("hashicorp");
    carryAcross();
  }

  @Test
  void aSourceStaysText() throws IOException {
    write(
        "estate/main.tf",
        calling("m", "git::https://git.example.test/a.git?ref=$${var.x}%24$${x}\\\"\\\\"));
    String source =
        check("-json")
            .fails("is neither installed here nor in the bundle")
            .json()
            .get("missing")
            .get("modules")
            .list()
            .get(0)
            .get("source")
            .string();
    assertThat(source).endsWith("${var.x}%24${x}\"\\");
    Expr.Body config =
        HclReader.parse(
            new SourceFile("missing.hcl", read("missing.hcl"), false), HclDialect.BUNDLE_CONFIG);
    BodyItem written = config.items().get(2).children().get(0).children().get(0);
    assertThat(new Evaluator(Map.of()).evaluate(written.value()).string("source"))
        .isEqualTo(source);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "estate/main.tf",
        "estate/new.tf",
        "terraform.tfstate",
        "estate/terragrunt.hcl",
        "bundle.hcl",
        "site/bundle.json",
        "site"
      })
  void itReplacesNothingButItsOwnFile(String file) throws IOException {
    Map<String, Sha256> before = snapshot(work);
    check("-write-missing=" + file).fails("-write-missing will not write");
    assertThat(snapshot(work)).isEqualTo(before);
  }

  @Test
  void itReplacesTheFileOfAnEarlierRelease() throws IOException {
    write("missing.hcl", "# What the site lacks, as found by \"bundle lock\".\n");

    check().succeeds();

    assertThat(work.resolve("missing.hcl")).content().startsWith("# What the bundle lacks");
  }
}
