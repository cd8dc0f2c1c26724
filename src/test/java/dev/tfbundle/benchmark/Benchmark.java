package dev.tfbundle.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Workers;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** What {@code scripts/benchmark} runs. docs/performance.md gives the method. */
public final class Benchmark {
  private static final int PROVIDERS = 4;
  private static final int TENFOLD_PROVIDERS = 45;
  private static final int OVER_4_GIB_PROVIDERS = 92;
  private static final String PACKAGE =
      "exec sh \"$BUNDLE\" package -core-url=$URL/releases -core-key=core.asc -cache-dir=cache"
          + " -output=ours.zip bundle.hcl";

  private final Path home;
  private final int runs;
  private final Map<String, String> variables = new HashMap<>();
  private final Stopwatch watch;
  private final Workload workload;

  private Benchmark(Path home, String launcher, int runs) throws IOException {
    this.home = home;
    this.runs = runs;
    variables.putAll(
        Map.of(
            "PATH",
            System.getenv("PATH"),
            "JAVA_HOME",
            System.getProperty("java.home"),
            "HOME",
            home.toString(),
            "BUNDLE",
            launcher,
            "CHECKPOINT_DISABLE",
            "1",
            "HTTPS_PROXY",
            "http://127.0.0.1:1",
            "NO_PROXY",
            "127.0.0.1",
            "SSL_CERT_FILE",
            home.resolve("authority.pem").toString()));
    Files.writeString(home.resolve("authority.pem"), TestAuthority.rootPem());
    Files.writeString(home.resolve("core.asc"), SampleRegistry.coreKey().armor());
    watch = new Stopwatch(home, variables);
    workload = new Workload(home.resolve("site"));
  }

  /** Takes an empty directory, the launcher, the number of runs, and the parts to run. */
  public static void main(String[] arguments) throws IOException {
    Benchmark benchmark =
        new Benchmark(Path.of(arguments[0]), arguments[1], Integer.parseInt(arguments[2]));
    List<String> parts = List.of(arguments).subList(3, arguments.length);
    benchmark.watch.run("sh \"$BUNDLE\" -version");
    for (String part :
        parts.isEmpty() ? List.of("start", "unlimited", "limited", "large", "many") : parts) {
      System.err.println("Running: " + part);
      switch (part) {
        case "start" -> benchmark.startUp();
        case "unlimited" -> benchmark.compare("unlimited", "");
        case "limited" -> benchmark.compare("10 MB/s", "limit_rate 10m;");
        case "large" -> benchmark.large();
        case "many" -> benchmark.manySmall();
        default ->
            throw new IllegalArgumentException(
                "The parts are start, unlimited, limited, large and many.");
      }
    }
    benchmark.report();
  }

  private void startUp() throws IOException {
    String classes =
        EmptyProgram.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    for (int i = 0; i < 31; i++) {
      watch.time(
          "empty Java program",
          List.of(
              variables.get("JAVA_HOME") + "/bin/java",
              "-cp",
              classes,
              EmptyProgram.class.getName()));
      for (String flag : List.of("-version", "-help")) {
        watch.time(flag, List.of("sh", variables.get("BUNDLE"), flag));
      }
    }
    require(watch.run("sh \"$BUNDLE\" -help").contains("Commands:"), "-help prints the help");
  }

  private Nginx serve(int providers, String directives) throws IOException {
    Files.writeString(home.resolve("bundle.hcl"), workload.config(providers));
    Nginx nginx =
        new Nginx(
            Programs.require("nginx"),
            Files.createTempDirectory(home, "nginx"),
            "http2",
            "root " + home.resolve("site") + "; " + directives);
    pointAt(nginx.url(""));
    return nginx;
  }

  private void pointAt(String url) throws IOException {
    variables.put("URL", url);
    Files.writeString(
        home.resolve(".terraformrc"),
        "host \"registry.terraform.io\" {\n  services = { \"providers.v1\" = \""
            + url
            + "/v1/providers/\" }\n}\n");
  }

  private void compare(String network, String directives) throws IOException {
    try (Nginx nginx = serve(PROVIDERS, directives)) {
      List<String> zips = workload.zips(PROVIDERS);
      for (int i = 0; i < runs; i++) {
        watch.run("rm -rf floor; mkdir floor");
        // One connection each, as bundle uses.
        watch.time(
            "floor, " + network,
            "cd floor; curl -fsS --cacert ../authority.pem --http1.1 --parallel"
                + " --parallel-immediate "
                + zips.stream().map(zip -> "-O " + nginx.url(zip)).collect(joining(" ")));
        for (String zip : zips) {
          require(
              Files.mismatch(workload.file(zip), home.resolve("floor/" + Disk.name(Path.of(zip))))
                  < 0,
              "curl got " + zip);
        }
        peer(network, zips);
        variables.put("BUNDLE_JAVA_OPTS", "-Dbundle.http2=true");
        cold("cold over HTTP/2, " + network);
        variables.remove("BUNDLE_JAVA_OPTS");
        Digest overHttp2 = Digest.of(home.resolve("ours.zip"));
        cold("cold, " + network);
        require(
            overHttp2.equals(Digest.of(home.resolve("ours.zip"))),
            "two cold builds give the same bytes");
        watch.run("rm ours.zip");
        watch.time("warm, " + network, PACKAGE);
        require(
            overHttp2.equals(Digest.of(home.resolve("ours.zip"))),
            "a warm build gives the same bytes");
        watch.time("verify", "exec sh \"$BUNDLE\" verify ours.zip");
        watch.time("unzip -tq", "exec unzip -tq ours.zip");
      }
    }
    // With the server gone, the bundle must initialise, and hold the peer's own h1 hashes.
    watch.run(
        "rm -rf x; unzip -q ours.zip -d x; cd set2.0.0; grep h1: .terraform.lock.hcl >theirs; grep"
            + " h1: ../x/.terraform.lock.hcl | cmp - theirs;cp ../x/.terraform.lock.hcl .; ."
            + " ../x/activate.sh; terraform init -lockfile=readonly; rm -rf ../x");
  }

  private void cold(String name) throws IOException {
    watch.run("rm -rf cache ours.zip");
    watch.time(name, PACKAGE);
  }

  private void peer(String network, List<String> zips) throws IOException {
    watch.run("rm -rf peer peer.zip set*; mkdir peer");
    StringBuilder script = new StringBuilder();
    for (String version : Workload.VERSIONS) {
      String providers =
          IntStream.range(0, PROVIDERS)
              .mapToObj(
                  i ->
                      "    p%d = { source = \"acme/p%d\", version = \"%s\" }\n"
                          .formatted(i, i, version))
              .collect(joining());
      Disk.replace(
          home.resolve("set" + version + "/main.tf"),
          ("terraform {\n  required_providers {\n" + providers + "  }\n}\n").getBytes(UTF_8));
      script.append(
          "terraform -chdir=set%s providers mirror ../peer/plugins; terraform -chdir=set%s providers lock -fs-mirror=../peer/plugins; "
              .formatted(version, version));
    }
    watch.time(
        "peer, " + network,
        script
            + "cd peer; curl -fsS --cacert ../authority.pem -O $URL"
            + zips.get(0)
            + "; zip -q -0 -r ../peer.zip .");
    String listing = watch.run("unzip -tq peer.zip; unzip -l peer.zip");
    require(
        zips.stream().allMatch(zip -> listing.contains(Disk.name(Path.of(zip)))),
        "the peer's zip holds every package");
  }

  private void large() throws IOException {
    try (Nginx nginx = serve(TENFOLD_PROVIDERS, "")) {
      for (int i = 0; i < Math.min(runs, 3); i++) {
        cold("cold, ten times the workload");
      }
      requireVerified(2 * TENFOLD_PROVIDERS + 1, "verify, ten times the workload");
    }
    try (Nginx nginx = serve(OVER_4_GIB_PROVIDERS, "")) {
      cold("cold, over 4 GiB");
      require(Files.size(home.resolve("ours.zip")) > 4L << 30, "the bundle is over 4 GiB");
      requireVerified(2 * OVER_4_GIB_PROVIDERS + 1, "verify, over 4 GiB");
      // Core sorts last, so it lies past the offsets that a plain zip can name.
      watch.run(
          "unzip -p ours.zip terraform | cmp - \"$(command -v terraform)\"; rm -rf cache ours.zip");
    }
  }

  /** Debian's plain nginx cannot delay a reply, so the tests' own server stands in here. */
  private void manySmall() throws IOException {
    try (TestServer server = TestServer.https()) {
      SampleRegistry registry = new SampleRegistry(server.files());
      StringBuilder config = new StringBuilder();
      for (int provider = 0; provider < 100; provider++) {
        for (int minor = 0; minor < 10; minor++) {
          registry
              .release("acme/s" + provider, "1." + minor + ".0")
              .platforms(Workload.PLATFORM)
              .with(Zips.program("data", Zips.noise(10_000, minor)))
              .publish();
        }
        config.append(
            "providers { s%d = { source = \"acme/s%d\", versions = [\"~> 1.0\"], keep = \"all\" } }\n"
                .formatted(provider, provider));
      }
      server.on(
          ".*",
          exchange -> {
            Workers.sleep(Duration.ofMillis(50));
            server.serve(exchange);
          });
      Files.writeString(home.resolve("bundle.hcl"), config);
      pointAt(server.url(""));
      for (int i = 0; i < Math.min(runs, 3); i++) {
        cold("cold, 1,000 packages at 50 ms");
      }
      requireVerified(1000, "verify, 1,000 packages");
    }
  }

  private void requireVerified(int packages, String name) throws IOException {
    watch.time(name, "exec sh \"$BUNDLE\" verify -require-signed ours.zip");
    require(
        BundleFiles.readManifest(home.resolve("ours.zip")).packages().size() == packages,
        "the bundle holds " + packages + " packages");
  }

  private static void require(boolean condition, String expectation) {
    if (!condition) {
      throw new IllegalStateException("It is not true that " + expectation + ".");
    }
  }

  private void report() {
    watch.print();
    System.out.println();
    ratio("peer, unlimited", "cold, unlimited", "at least 4");
    ratio("peer, 10 MB/s", "cold, 10 MB/s", "at least 7");
    ratio("peer, unlimited", "warm, unlimited", "at least 10");
    ratio("unzip -tq", "verify", "at least 1");
    ratio("-version", "empty Java program", "at most 3");
    ratio("-help", "empty Java program", "at most 3");
    ratio("cold, ten times the workload", "cold, unlimited", "at most 11");
  }

  private void ratio(String numerator, String denominator, String target) {
    if (watch.has(numerator) && watch.has(denominator)) {
      System.out.printf(
          "%-54s %6.2f  (target: %s)%n",
          numerator + " / " + denominator,
          watch.median(numerator) / watch.median(denominator),
          target);
    }
  }
}
