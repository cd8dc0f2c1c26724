package dev.tfbundle.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestAuthority;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What all cases share: a home directory, its environment, the registry and the results. */
final class Rig {
  static final String PACKAGE = packaging("bundle.hcl");
  static final String VERIFY = "exec sh \"$BUNDLE\" verify -require-signed ours.zip";

  private final Path home;
  private final String launcher;
  private final int runs;
  private final int peerRuns;
  private final Map<String, String> variables = new HashMap<>();
  private final Stopwatch watch;
  private final Workload workload;
  private final List<String> findings = new ArrayList<>();

  Rig(Path home, String launcher, int runs, int peerRuns) throws IOException {
    this.home = home;
    this.launcher = launcher;
    this.runs = runs;
    this.peerRuns = Math.min(runs, peerRuns);
    variables.put("PATH", System.getenv("PATH"));
    variables.put("JAVA_HOME", System.getProperty("java.home"));
    variables.put("HOME", home.toString());
    variables.put("BUNDLE", launcher);
    variables.put("CHECKPOINT_DISABLE", "1");
    variables.put("HTTPS_PROXY", "http://127.0.0.1:1");
    variables.put("NO_PROXY", "127.0.0.1");
    for (String name : List.of("SSL_CERT_FILE", "GIT_SSL_CAINFO", "CURL_CA_BUNDLE")) {
      variables.put(name, file("authority.pem").toString());
    }
    write("authority.pem", TestAuthority.rootPem());
    write("core.asc", SampleRegistry.coreKey().armor());
    watch = new Stopwatch(home, variables);
    workload = new Workload(file("site"));
  }

  /** The command that builds ours.zip. */
  static String packaging(String arguments) {
    return "exec sh \"$BUNDLE\" package -core-url=$URL/releases -core-key=core.asc -cache-dir=cache"
        + " -output=ours.zip "
        + arguments;
  }

  static void require(boolean condition, String expectation) {
    if (!condition) {
      throw new IllegalStateException("It is not true that " + expectation + ".");
    }
  }

  String launcher() {
    return launcher;
  }

  int runs() {
    return runs;
  }

  int peerRuns() {
    return peerRuns;
  }

  Stopwatch watch() {
    return watch;
  }

  Workload workload() {
    return workload;
  }

  Path file(String name) {
    return home.resolve(name);
  }

  void write(String name, String text) throws IOException {
    Disk.replace(file(name), text.getBytes(UTF_8));
  }

  /** Serves the workload, and makes it the registry. */
  Nginx nginx(String directives) throws IOException {
    Nginx nginx =
        new Nginx(
            Programs.require("nginx"),
            Files.createTempDirectory(home, "nginx"),
            "http2",
            "root " + file("site") + "; " + directives);
    pointAt(nginx.url(""));
    return nginx;
  }

  /** Makes the registry reachable only at these speeds, in MB a second. */
  Throttle throttle(Nginx nginx, double eachConnection, double wholeLink) throws IOException {
    Throttle throttle =
        new Throttle(URI.create(nginx.url("")).getPort(), eachConnection, wholeLink);
    pointAt("https://127.0.0.1:" + throttle.port());
    return throttle;
  }

  void pointAt(String url) throws IOException {
    variables.put("URL", url);
    write(
        ".terraformrc",
        "host \"registry.terraform.io\" {\n  services = { \"providers.v1\" = \""
            + url
            + "/v1/providers/\" }\n}\n");
  }

  /** Starts a server in the home directory, and waits until it accepts connections. */
  Daemon start(String script, int port) throws IOException {
    ProcessBuilder builder = new ProcessBuilder("sh", "-ec", script).directory(home.toFile());
    builder.environment().clear();
    builder.environment().putAll(variables);
    return new Daemon(builder, file("daemon-" + port + ".log"), port);
  }

  ContentDigest cold(String name) throws IOException {
    return cold(name, PACKAGE);
  }

  ContentDigest cold(String name, String command) throws IOException {
    watch.run("rm -rf cache");
    return warm(name, command);
  }

  ContentDigest warm(String name, String command) throws IOException {
    watch.run("rm -f ours.zip");
    watch.time(name, command);
    return ContentDigest.of(file("ours.zip"));
  }

  /** Notes the ratio of two median times, if both were measured. */
  void ratio(String numerator, String denominator, String target) {
    if (watch.has(numerator) && watch.has(denominator)) {
      note(
          numerator + " / " + denominator,
          watch.median(numerator) / watch.median(denominator),
          target);
    }
  }

  void note(String what, double value, String target) {
    findings.add(String.format(Locale.ROOT, "%-76s %8.2f  (target: %s)", what, value, target));
  }

  void report() {
    watch.print();
    System.out.println();
    findings.forEach(System.out::println);
  }
}
