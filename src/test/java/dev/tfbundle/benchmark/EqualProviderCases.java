package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Nginx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Core and eight provider packages of one size. */
record EqualProviderCases(Rig rig) {
  private static final List<String> PROVIDERS = List.of("p0", "p1", "p2", "p3");

  void unlimited() throws IOException {
    try (Nginx nginx = rig.nginx("")) {
      compare("unlimited");
    }
    peer().requireSameAsOurs();
    rig.ratio("peer, unlimited", "cold, unlimited", "at least 4");
    rig.ratio("peer, unlimited", "warm, unlimited", "at least 10");
    rig.ratio("unzip -tq", "verify", "at least 1");
  }

  void limited() throws IOException {
    try (Nginx nginx = rig.nginx("");
        Throttle throttle = rig.throttle(nginx, 10, Throttle.UNLIMITED)) {
      compare("10 MB/s");
    }
    peer().requireSameAsOurs();
    rig.ratio("peer, 10 MB/s", "cold, 10 MB/s", "at least 7");
  }

  private MirrorPeer peer() {
    return new MirrorPeer(rig, PROVIDERS, Workload.VERSIONS);
  }

  private void compare(String network) throws IOException {
    rig.write("bundle.hcl", rig.workload().config(PROVIDERS.size()));
    List<String> zips = rig.workload().zips(PROVIDERS.size());
    Set<ContentDigest> builds = new HashSet<>();
    for (int i = 0; i < rig.runs(); i++) {
      builds.add(rig.cold("cold, " + network));
      builds.add(rig.warm("warm, " + network, Rig.PACKAGE));
      if (i < rig.peerRuns()) {
        floor(network, zips);
        peer().time("peer, " + network, zips);
        builds.add(
            rig.cold(
                "cold over HTTP/2, " + network,
                "export BUNDLE_JAVA_OPTS=-Dbundle.http2=true; " + Rig.PACKAGE));
        rig.watch().time("verify", Rig.VERIFY);
        rig.watch().time("unzip -tq", "exec unzip -tq ours.zip");
      }
    }
    Rig.require(builds.size() == 1, "cold, warm and HTTP/2 builds give the same bytes");
  }

  private void floor(String network, List<String> zips) throws IOException {
    rig.watch().run("rm -rf floor; mkdir floor");
    rig.watch()
        .time(
            "floor, " + network,
            "cd floor; curl -fsS --http1.1 --parallel --parallel-immediate -O $URL"
                + String.join(" -O $URL", zips));
    for (String zip : zips) {
      Path fetched = rig.file("floor/" + Disk.name(Path.of(zip)));
      Rig.require(Files.mismatch(rig.workload().file(zip), fetched) < 0, "curl got " + zip);
    }
  }
}
