package dev.tfbundle.benchmark;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;

/** Many packages, and many bytes. */
record ScaleCases(Rig rig) {
  private static final int TENFOLD_PROVIDERS = 45;
  private static final int OVER_4_GIB_PROVIDERS = 92;

  void large() throws IOException {
    try (Nginx nginx = rig.nginx("")) {
      rig.write("bundle.hcl", rig.workload().config(TENFOLD_PROVIDERS));
      for (int i = 0; i < Math.min(rig.runs(), 3); i++) {
        rig.cold("cold, ten times the workload");
      }
      rig.ratio("cold, ten times the workload", "cold, unlimited", "at most 11");
      requireVerified(2 * TENFOLD_PROVIDERS + 1, "verify, ten times the workload");
    }
    try (Nginx nginx = rig.nginx("")) {
      rig.write("bundle.hcl", rig.workload().config(OVER_4_GIB_PROVIDERS));
      rig.cold("cold, over 4 GiB");
      Rig.require(Files.size(rig.file("ours.zip")) > 4L << 30, "the bundle is over 4 GiB");
      requireVerified(2 * OVER_4_GIB_PROVIDERS + 1, "verify, over 4 GiB");
      // Core sorts last, so it lies past the offsets that a plain zip can name.
      rig.watch()
          .run(
              "unzip -p ours.zip terraform | cmp - \"$(command -v terraform)\"; rm -rf cache"
                  + " ours.zip");
    }
  }

  /** Debian's plain nginx cannot delay a reply, so the tests' own server stands in here. */
  void manySmall() throws IOException {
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
            WorkerPool.sleep(Duration.ofMillis(50));
            server.serve(exchange);
          });
      Files.writeString(rig.file("bundle.hcl"), config);
      rig.pointAt(server.url(""));
      for (int i = 0; i < Math.min(rig.runs(), 3); i++) {
        rig.cold("cold, 1,000 packages at 50 ms");
      }
      requireVerified(1000, "verify, 1,000 packages");
    }
  }

  private void requireVerified(int packages, String name) throws IOException {
    rig.watch().time(name, "exec sh \"$BUNDLE\" verify -require-signed ours.zip");
    Rig.require(
        BundleFiles.readManifest(rig.file("ours.zip")).packages().size() == packages,
        "the bundle holds " + packages + " packages");
  }
}
