package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tfbundle.cli.Cli;
import dev.tfbundle.cli.commands.CommandContext;
import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.TrustedKeys;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;

/** A test's own home, working directory and registry. No request can leave loopback from here. */
@Tag("server")
@net.jqwik.api.Tag("server")
public abstract class Workspace {
  protected static final String HERE = Platform.ofThisMachine().toString();
  protected static final String LAUNCHER =
      Path.of("target/stage/bin/bundle").toAbsolutePath().toString();

  @TempDir protected Path root;
  protected Path work;
  protected TestServer server;
  protected SampleRegistry registry;
  protected TrustedKeys trustedKeys = TrustedKeys.pinned();
  protected final Map<String, String> variables = new HashMap<>();

  @BeforeEach
  public void openWorkspace() throws IOException {
    root = root.toRealPath();
    work = Files.createDirectory(root.resolve("work"));
    server = TestServer.https();
    registry = new SampleRegistry(server.files());
    variables.put("PATH", System.getenv("PATH"));
    variables.put("JAVA_HOME", System.getProperty("java.home"));
    variables.put("HOME", Files.createDirectory(root.resolve("home")).toString());
    variables.put("SSL_CERT_FILE", write("../authority.pem", TestAuthority.rootPem()).toString());
    variables.put("GIT_SSL_CAINFO", variables.get("SSL_CERT_FILE"));
    variables.put("CHECKPOINT_DISABLE", "1");
    variables.put("TF_REGISTRY_DISCOVERY_RETRY", "0");
    // Loopback is never proxied, and any other host ends at this closed port.
    List.of("HTTPS_PROXY", "HTTP_PROXY").forEach(name -> variables.put(name, "http://127.0.0.1:1"));
    variables.put("NO_PROXY", "127.0.0.1");
    write("../core.asc", SampleRegistry.coreKey().armor());
    cliConfig("");
  }

  @AfterEach
  public void closeWorkspace() {
    server.close();
  }

  /** Writes the CLI config, with both default registries pointed at the test's own. */
  protected void cliConfig(String extra) throws IOException {
    String hosts =
        Stream.of(Tool.values())
            .map(
                tool ->
                    "host \"%s\" {\n  services = {\n    \"providers.v1\" = \"%s\"\n    \"modules.v1\" = \"%s\"\n  }\n}\n"
                        .formatted(
                            tool.defaultHost(),
                            server.url("/v1/providers/"),
                            server.url("/v1/modules/")))
            .collect(joining());
    write("../home/.terraformrc", hosts + extra);
  }

  protected Path write(String path, String text) throws IOException {
    return write(path, text.getBytes(UTF_8));
  }

  protected Path write(String path, byte[] content) throws IOException {
    Path file = work.resolve(path).normalize();
    Files.createDirectories(file.getParent());
    return Files.write(file, content);
  }

  protected String read(String path) throws IOException {
    return Files.readString(work.resolve(path));
  }

  protected void config(String text) throws IOException {
    write("bundle.hcl", text);
  }

  /** A config for one provider of the sample publisher, {@code acme/one}. */
  protected void configOfOne(String... constraints) throws IOException {
    config(
        "providers { one = { source = \"acme/one\", versions = [\""
            + String.join("\", \"", constraints)
            + "\"] } }");
  }

  protected static String requiring(String type, String constraint) {
    return "terraform {\n  required_providers {\n    %s = { source = \"acme/%s\", version = \"%s\" }\n  }\n}\n"
        .formatted(type, type, constraint);
  }

  /** Runs the command line in this process. */
  protected Outcome bundle(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Environment environment = new Environment(Map.copyOf(variables), work, "Linux");
    Console console =
        new Console(
            new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), environment, 0);
    int status = Cli.run(arguments, new CommandContext(environment, console, () -> trustedKeys));
    return new Outcome(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** A connected command's arguments, with core coming from the test's release site. */
  protected String[] connected(String command, String... more) {
    return Stream.concat(
            Stream.of(command, "-core-url=" + server.url("/releases"), "-core-key=../core.asc"),
            Stream.of(more))
        .toArray(String[]::new);
  }

  /** Packages bundle.hcl as out.zip, unless the flags say otherwise. */
  protected Outcome build(String... flags) {
    return bundle(buildArguments(flags));
  }

  protected String[] buildArguments(String... flags) {
    return connected(
        "package",
        Stream.concat(Stream.of("-output=out.zip", "bundle.hcl"), Stream.of(flags))
            .toArray(String[]::new));
  }

  protected Outcome plan(String... flags) {
    return bundle(
        connected(
            "plan",
            Stream.concat(Stream.of("-json", "bundle.hcl"), Stream.of(flags))
                .toArray(String[]::new)));
  }

  protected Path out() {
    return work.resolve("out.zip");
  }

  /** The build fails, and leaves nothing behind in the working directory. */
  protected void assertRefused(String... messageParts) {
    List<Path> before = Disk.children(work);
    build().fails(messageParts);
    assertThat(Disk.children(work)).isEqualTo(before).doesNotContain(out());
  }

  protected Outcome run(Path directory, String... command) throws IOException {
    Subprocess.Result result =
        Subprocess.run(List.of(command), directory, variables, Duration.ofMinutes(4));
    return new Outcome(result.status(), result.output(), result.errors());
  }

  /** Runs real Terraform or OpenTofu, or skips the test. */
  protected Outcome client(Tool tool, String directory, String... arguments) throws IOException {
    return run(
        work.resolve(directory),
        Stream.concat(Stream.of(Programs.require(tool)), Stream.of(arguments))
            .toArray(String[]::new));
  }

  protected static List<String> launching(String... arguments) {
    return Stream.concat(Stream.of("sh", LAUNCHER), Stream.of(arguments)).toList();
  }

  /** Runs the built program as a process of its own. */
  protected Outcome launch(String... arguments) throws IOException {
    return run(work, launching(arguments).toArray(String[]::new));
  }

  protected Process start(List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(work.toFile())
            .redirectErrorStream(true)
            .redirectOutput(
                ProcessBuilder.Redirect.appendTo(root.resolve("processes.log").toFile()));
    builder.environment().clear();
    builder.environment().putAll(variables);
    return builder.start();
  }

  protected static void await(BooleanSupplier condition) {
    Instant deadline = Instant.now().plusSeconds(90);
    while (!condition.getAsBoolean()) {
      assertThat(Instant.now()).as("still waiting").isBefore(deadline);
      WorkerPool.sleep(Duration.ofMillis(2));
    }
  }

  protected Path cache() {
    return root.resolve("home/.cache/terraform-bundle/v1");
  }

  /** Every file under a directory, with its hash. */
  protected static Map<String, Sha256> snapshot(Path directory) throws IOException {
    Map<String, Sha256> files = new TreeMap<>();
    try (Stream<Path> all = Files.walk(directory)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(Disk.relative(directory, file), ContentDigest.of(file).sha256());
      }
    }
    return files;
  }

  /**
   * As {@link #launching}. A test run in the background inherits an ignored SIGINT, which this
   * undoes.
   */
  protected static List<String> launchingInterruptibly(String... arguments) {
    return Stream.concat(
            Stream.of(Programs.require("perl"), "-e", "$SIG{INT} = 'DEFAULT'; exec @ARGV"),
            launching(arguments).stream())
        .toList();
  }

  /**
   * Runs a script that may mount things, and has {@code bundle} as a command; or skips the test.
   */
  protected Outcome inMountNamespace(String script) throws IOException {
    String unshare = Programs.require("unshare");
    assumeTrue(
        run(work, unshare, "-rm", "mount", "-t", "tmpfs", "none", "../home").status() == 0,
        "this user cannot make a mount namespace");
    return run(
        work, unshare, "-rm", "sh", "-ec", "bundle() { sh \"$0\" \"$@\"; }; " + script, LAUNCHER);
  }
}
