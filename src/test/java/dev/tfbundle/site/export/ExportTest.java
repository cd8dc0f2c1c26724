package dev.tfbundle.site.export;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.site.routes.Routes;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExportTest extends Workspace {
  private static final String ONE = "site/mirror/registry.terraform.io/acme/one/";

  private Outcome export(String... more) {
    return bundle(
        Stream.concat(
                Stream.of("export", "-json", "-url=https://tf.example.test", "-output=site"),
                Stream.of(more))
            .toArray(String[]::new));
  }

  @Test
  void aSecondExportAddsADeltaAndAThirdChangesNothing() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    configOfOne("1.0.0");
    build("-output=first.zip").succeeds();
    configOfOne("1.0.0", "2.0.0");
    build("-since=first.zip").succeeds();
    export("first.zip").succeeds();

    export("out.zip").succeeds();

    assertThat(Json.parse(read(ONE + "index.json"), "index").get("versions").members())
        .containsOnlyKeys("1.0.0", "2.0.0");
    assertThat(work.resolve(ONE + "terraform-provider-one_1.0.0_" + HERE + ".zip"))
        .hasBinaryContent(server.files().get(SampleRegistry.zipPath("acme/one", "1.0.0", HERE)));
    assertThat(export("out.zip").succeeds().json().get("written").number()).isZero();
    assertThat(read("site/nginx.conf")).contains("listen 443 ssl;", "server_name tf.example.test;");
  }

  @Test
  void aFormat1BundleServesWhatItCan() {
    String zip = Path.of("src/test/resources/format-1/unpacked.zip").toAbsolutePath().toString();
    export(zip).succeeds();
    assertThat(work.resolve("site/providers/registry.terraform.io/acme/one/versions")).exists();
    assertThat(work.resolve("site/modules/registry.terraform.io/acme/vpc/aws/versions")).exists();
  }

  @Test
  void indexesComeAfterAllThatTheyName() {
    RouteResource file =
        RouteResource.file(RouteResource.ZIP, () -> VerifiedContent.of(new byte[0]));
    RouteResource index = RouteResource.jsonIndex(Map.of());
    Map<String, RouteResource> routes =
        Map.of(
            "m/index.json",
            index,
            "m/9.json",
            index,
            "m/z.zip",
            file,
            "p/versions",
            index,
            "p/1/download",
            index);
    assertThat(Routes.inPublishingOrder(routes))
        .containsExactly("m/z.zip", "p/1/download", "m/9.json", "p/versions", "m/index.json");
  }

  @Test
  void nothingOfTheUsersIsWrittenOverAndNoTextBecomesADirective() throws IOException {
    write("site/index.html", "mine");
    export("out.zip").fails("is not empty, and holds no earlier export");
    export("-url=https://a.example.test/x;include /etc", "out.zip").fails("-url must be like");
    export("-output=$host", "out.zip").fails("nginx cannot name the directory");
    assertThat(read("site/index.html")).isEqualTo("mine");
  }
}
