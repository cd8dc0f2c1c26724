package dev.tfbundle.terraform.clientconfig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.HclCases;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClientConfigTest {
  private static Expr.Body parse(String name) {
    return HclReader.parse(SourceFile.readConfidential(HclCases.path(name)), HclDialect.CLI_CONFIG);
  }

  @Test
  void stringsAreVerbatim() {
    assertThat(parse("env-var.tfrc").items().get(0).string()).isEqualTo("${HOME}/cache");
  }

  @Test
  void keysMayBeQuoted() {
    assertThat(
            parse("quoted-key.tfrc")
                .items()
                .get(0)
                .child("dev_overrides")
                .flatMap(block -> block.child("hashicorp/null"))
                .map(BodyItem::string))
        .contains("/x");
  }

  @Test
  void methodsKeepTheirOrder() {
    Environment environment =
        new Environment(
            Map.of("TF_CLI_CONFIG_FILE", HclCases.path("method-order.tfrc").toString()),
            Path.of("."),
            "Linux");
    CliConfig config =
        CliConfig.load(
            environment, Tool.TERRAFORM, new Console(System.out, System.err, environment, 0));
    assertThat(config.installationMethods())
        .map(method -> method.kind() + method.location())
        .containsExactly("FILESYSTEM_MIRROR/a", "DIRECT", "FILESYSTEM_MIRROR/b");
  }
}
