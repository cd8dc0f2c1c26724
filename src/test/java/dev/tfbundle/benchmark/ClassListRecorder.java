package dev.tfbundle.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Runs the main commands once, and gathers the classes that they load for class-data sharing. */
public final class ClassListRecorder {
  private ClassListRecorder() {}

  /** Takes an empty directory, the launcher, and the list to write. */
  public static void main(String[] arguments) throws IOException {
    Path home = Path.of(arguments[0]);
    Set<String> lines = new TreeSet<>();
    try (TestServer server = TestServer.https()) {
      SampleRegistry registry = new SampleRegistry(server.files());
      registry.publishCore(Tool.TERRAFORM, "1.11.4");
      registry.publish("acme/one", "1.0.0");
      writeInputs(home, server);
      Stopwatch shell =
          new Stopwatch(
              home,
              Map.of(
                  "PATH",
                  System.getenv("PATH"),
                  "NO_PROXY",
                  "127.0.0.1",
                  "HOME",
                  home.toString(),
                  "BUNDLE",
                  arguments[1],
                  "SSL_CERT_FILE",
                  "authority.pem",
                  "HTTPS_PROXY",
                  "http://127.0.0.1:1",
                  "SSL_CERT_DIR",
                  "/etc/ssl/certs",
                  "BUNDLE_NO_CDS",
                  "1",
                  "CHECKPOINT_DISABLE",
                  "1",
                  "BUNDLE_JAVA_OPTS",
                  "-XX:DumpLoadedClassList=loaded"));
      shell.run(
          "cd net.git; git init -q; git add -A; git -c user.name=a -c user.email=a@example.test"
              + " commit -qm a; git tag v1");
      String build =
          "package -core-url="
              + server.url("/releases")
              + " -core-key=core.asc -output=b.zip bundle.hcl";
      for (String command :
          List.of(
              "-help",
              build,
              build,
              "verify b.zip",
              "install b.zip dir",
              "inspect b.zip",
              "run -bundle=b.zip -- terraform",
              "run -bundle=b.zip -- terraform",
              "run -bundle=b.zip -- \"$(command -v terraform)\" -chdir=app init",
              "lock -bundle=b.zip app",
              "test -bundle=b.zip app")) {
        shell.run("sh \"$BUNDLE\" " + command);
        Files.readAllLines(home.resolve("loaded")).stream()
            .filter(
                line ->
                    !line.startsWith("#") && !line.matches(".*(\\$Proxy|GeneratedConstructor).*"))
            .forEach(line -> lines.add(line.replaceFirst(" id: .*", "")));
      }
    }
    // A lambda's line must follow that of its class.
    Files.write(
        Path.of(arguments[2]),
        lines.stream().sorted(Comparator.comparing(line -> line.startsWith("@"))).toList());
  }

  private static void writeInputs(Path home, TestServer server) throws IOException {
    Files.writeString(home.resolve("authority.pem"), TestAuthority.rootPem());
    Files.writeString(home.resolve("core.asc"), SampleRegistry.coreKey().armor());
    Files.writeString(
        home.resolve(".terraformrc"),
        "host \"registry.terraform.io\" { services = { \"providers.v1\" = \""
            + server.url("/v1/providers/")
            + "\" } }");
    Files.writeString(
        home.resolve("bundle.hcl"),
        "variable \"v\" { default = 1 }\n"
            + "terraform { version = \"~> ${var.v}.0\" }\n"
            + "configurations = [\"app\"]\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1\"] } }");
    Disk.replace(
        home.resolve("app/main.tf"),
        (Workload.requiring(List.of("one"), "1.0.0")
                + "module \"net\" {\n  source = \"git::"
                + server.url("/git/net.git?ref=v1")
                + "\"\n}\n")
            .getBytes(UTF_8));
    Disk.replace(
        home.resolve("net.git/main.tf"), Workload.resource("terraform", 1).getBytes(UTF_8));
    server.on("/git/.*", new GitBackend(home, "/git"));
  }
}
