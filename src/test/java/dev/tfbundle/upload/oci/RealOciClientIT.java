package dev.tfbundle.upload.oci;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A real registry, read by an OpenTofu that is new enough for OCI. BUNDLE_NEW_TOFU names that
 * program.
 */
@Tag("slow")
class RealOciClientIT extends PushWorkspace {
  @Test
  void whatWasPushedIsInstalled() throws IOException {
    String tofu = Programs.requireFrom("BUNDLE_NEW_TOFU").toString();
    registry.publish("acme/one", "1.0.0");
    publishModuleZip("net", "1.2.0", Zips.file("main.tf", requiring("one", "1.0.0")));
    write("app/main.tf", calling("net", "acme/net/aws", "1.2.0"));
    packageDirectory("app", "-tool=opentofu").succeeds();
    goOffline();
    try (DockerRegistry real = new DockerRegistry(root.resolve("oci"), false)) {
      await(real::isListening);
      logIn(real.host(), DockerRegistry.PASSWORD);
      write("../home/.terraformrc", push(real.host()).succeeds().json().get("config").string());
      write(
          "app/main.tf",
          calling(
              "net",
              "oci://" + real.host() + "/tf/modules/registry.opentofu.org/acme/net/aws?tag=1.2.0"));

      assertThat(run(work.resolve("app"), tofu, "init", "-no-color").succeeds().out())
          .contains("Installed acme/one v1.0.0");
    }
  }
}
