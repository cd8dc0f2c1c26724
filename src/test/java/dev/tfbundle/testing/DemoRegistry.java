package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/**
 * The sample registry of {@code scripts/demo}. It writes its settings to a directory and serves.
 */
public final class DemoRegistry {
  private DemoRegistry() {}

  public static void main(String[] arguments) throws IOException {
    Path directory = Path.of(arguments[0]);
    Tool tool =
        Programs.find("terraform").isEmpty() && Programs.find("tofu").isPresent()
            ? Tool.OPENTOFU
            : Tool.TERRAFORM;
    String here = Platform.ofThisMachine().toString();
    TestServer server = TestServer.https();
    SampleRegistry registry = new SampleRegistry(server.files());
    for (String version : List.of("1.0.0", "1.4.2", "2.1.0")) {
      registry.release("samples/cloud", version).platforms(here).publish();
    }
    registry.release("samples/dns", "0.3.0").platforms(here).publish();
    boolean installed = Programs.find(tool.toString()).isPresent();
    String core = installed ? Programs.version(tool) : "1.11.4";
    byte[] zip =
        installed
            ? Programs.zipped(tool)
            : Zips.of(Zips.program("terraform", SampleRegistry.script("a sample, not Terraform")));
    registry.publishCore(tool, core, SampleRegistry.coreKey(), List.of(here), platform -> zip);

    Files.writeString(directory.resolve("authority.pem"), TestAuthority.rootPem());
    Files.writeString(directory.resolve("core.asc"), SampleRegistry.coreKey().armor());
    Files.writeString(
        directory.resolve("cli.tfrc"),
        "host \"%s\" {\n  services = { \"providers.v1\" = \"%s\" }\n}\n"
            .formatted(tool.defaultHost(), server.url("/v1/providers/")));
    Files.writeString(
        directory.resolve("bundle.hcl"),
        """
        %s {
          version = "%s"
        }

        providers {
          cloud = { source = "samples/cloud", versions = ["~> 1.0", "~> 2.0"] }
          dns   = { source = "samples/dns", versions = ["0.3.0"] }
        }
        """
            .formatted(tool.title().toLowerCase(Locale.ROOT), core));
    Disk.replace(directory.resolve("url"), server.url("/releases").getBytes(UTF_8));
  }
}
