package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A workspace that can log in to a registry and push there. */
abstract class PushWorkspace extends ModuleWorkspace {
  static final String ONE = "tf/providers/registry.terraform.io/acme/one";

  static String encoded(String password) {
    return Base64.getEncoder()
        .encodeToString((DockerRegistry.USER + ":" + password).getBytes(UTF_8));
  }

  void logIn(String host, String password) throws IOException {
    write(
        "../home/.docker/config.json",
        JsonWriter.compact(Map.of("auths", Map.of(host, Map.of("auth", encoded(password))))));
  }

  Outcome push(String host, String... flags) {
    return bundle(
        Stream.concat(
                Stream.of("push", "-json", "out.zip", "oci://" + host + "/tf"), Stream.of(flags))
            .toArray(String[]::new));
  }

  static List<String> listed(Outcome push, String member) {
    return push.succeeds().json().get(member).list(Json::string);
  }

  void buildOne(String... platforms) throws IOException {
    configOfOne("1.0.0");
    rebuild(platforms);
  }

  void rebuild(String... platforms) throws IOException {
    Files.deleteIfExists(out());
    build(Stream.of(platforms).map(platform -> "-platform=" + platform).toArray(String[]::new))
        .succeeds();
  }
}
