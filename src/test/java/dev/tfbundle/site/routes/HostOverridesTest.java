package dev.tfbundle.site.routes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HostOverridesTest extends Workspace {
  private static final String HOSTILE = "a\\\" } }\ndisable_checkpoint = [ # ${ %{ */ <<E\r\t\\";

  @ParameterizedTest
  @EnumSource(Tool.class)
  void hostileServicesStayText(Tool tool) throws IOException {
    SortedMap<String, String> services =
        new TreeMap<>(Map.of(HOSTILE, HOSTILE, "providers.v1", server.url("/after/")));
    String config =
        new CliConfigHostBlocks(new TreeMap<>(Map.of(tool.defaultHost(), services))).render();
    List<BodyItem> items =
        HclReader.parse(new SourceFile("cli.tfrc", config, false), HclDialect.CLI_CONFIG).items();
    assertThat(items).extracting(BodyItem::key).containsExactly("host");
    BodyItem service = items.get(0).children().get(0).children("services").get(0).children().get(0);
    assertThat(List.of(service.key(), service.string())).containsOnly(HOSTILE);

    // The client finds the second service only if the first left the block whole.
    write("../home/.terraformrc", config);
    write("main.tf", requiring("one", "1.0.0"));
    client(tool, ".", "init");
    assertThat(server.requests("/after/acme/one/versions")).isNotEmpty();
  }
}
