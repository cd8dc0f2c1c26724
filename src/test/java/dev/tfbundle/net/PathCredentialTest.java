package dev.tfbundle.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathCredentialTest extends Workspace {
  private static final String SECRET = "dXNlcjpub3QtYS1yZWFsLXRva2Vu";

  private String mirror(String segment, String content) {
    String folder = "/tf/" + segment + "/registry.terraform.io/acme/one/";
    server.put(folder + "index.json", "{\"versions\":{\"1.0.0\":{}}}");
    server.put(folder + "1.0.0.json", "{\"archives\":{\"" + HERE + "\":{\"url\":\"one.zip\"}}}");
    server.files().put(folder + "one.zip", Zips.of(Zips.file("terraform-provider-one", content)));
    return "-net-mirror=" + server.url("/tf/" + segment + "/");
  }

  @Test
  void itReachesNeitherOutputNorCacheNorBundle() throws IOException {
    configOfOne("1.0.0");
    variables.put("TF_LOG", "trace");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    Map.copyOf(server.files())
        .forEach((path, bytes) -> server.files().put("/Xk3pQ9zR2mV7bN4w" + path, bytes));
    Outcome outcome =
        build(
                mirror(SECRET, "a"),
                "-json",
                "-core-version=1.5.7",
                "-core-url=" + server.url("/Xk3pQ9zR2mV7bN4w/releases"))
            .succeeds();
    Zips.extract(out(), work.resolve("x"));
    StringBuilder all = new StringBuilder(outcome.out() + outcome.err());
    for (Path folder : List.of(cache(), work.resolve("x"))) {
      for (String file : snapshot(folder).keySet()) {
        all.append(Files.readString(folder.resolve(file), ISO_8859_1));
      }
    }
    cliConfig(
        "host \"registry.terraform.io\" { services { \"providers.v1\" = \""
            + server.url("/Xk3pQ9zR2mV7bN4w/none/")
            + "\" } }");
    all.append(plan().fails("/***/none/").err());
    assertThat(all.toString()).contains("/tf/***/").doesNotContain(SECRET, "Xk3pQ9zR2mV7bN4w");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5})
  void mirrorsThatDifferOnlyInItShareNothing(int length) throws IOException {
    configOfOne("1.0.0");
    String first = mirror(SECRET.repeat(length), "a");
    String second = mirror(SECRET.repeat(length) + "YWJj", "b");
    build(first).succeeds();
    build(second, "-offline", "-output=b.zip").fails("is not in the cache");
    build(second, "-output=b.zip").succeeds();
    build(first, "-offline", "-output=again.zip").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("again.zip"));
  }

  @ParameterizedTest
  @CsvSource({
    "terraform-providers-eu-west-1,false",
    "TerraformProviders2024,false",
    "artifactory,false",
    "host.test:8443,false",
    "bWU6cHcxMg%3D%3D,true",
    "me:hunter2,true",
    "123e4567-e89b-12d3-a456-426614174000,true"
  })
  void namesStayAndCredentialsGo(String segment, boolean masked) {
    assertThat(Urls.show(Urls.parseConfigured("https://a.test/" + segment + "/")))
        .isEqualTo("https://a.test/" + (masked ? "***" : segment) + "/");
  }
}
