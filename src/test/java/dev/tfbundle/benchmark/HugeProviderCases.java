package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.testing.Nginx;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** One provider of 190 MB and three small ones. */
record HugeProviderCases(Rig rig) {
  private static final List<String> PROVIDERS = List.of("huge", "small0", "small1", "small2");
  private static final String ONE_CONNECTION =
      "export BUNDLE_JAVA_OPTS=-Dbundle.ranges=false; " + Rig.PACKAGE;

  void againstPeer() throws IOException {
    List<String> zips = publish();
    MirrorPeer peer = new MirrorPeer(rig, PROVIDERS, List.of(Workload.VERSION));
    Set<ContentDigest> builds = new HashSet<>();
    try (Nginx nginx = rig.nginx("");
        Throttle throttle = rig.throttle(nginx, 10, Throttle.UNLIMITED)) {
      for (int i = 0; i < rig.runs(); i++) {
        builds.add(rig.cold("huge, 10 MB/s"));
        if (i < rig.peerRuns()) {
          peer.time("huge, 10 MB/s, peer", zips);
        }
      }
    }
    Rig.require(builds.size() == 1, "every build gives the same bytes");
    rig.watch().run(Rig.VERIFY);
    peer.requireSameAsOurs();
    rig.ratio("huge, 10 MB/s, peer", "huge, 10 MB/s", "at least 4");
  }

  void whereRangesCannotHelp() throws IOException {
    publish();
    try (Nginx nginx = rig.nginx("");
        Throttle throttle = rig.throttle(nginx, Throttle.UNLIMITED, 40)) {
      againstOneConnection("huge, 40 MB/s link");
    }
    try (Nginx nginx = rig.nginx("max_ranges 0;");
        Throttle throttle = rig.throttle(nginx, 40, Throttle.UNLIMITED)) {
      againstOneConnection("huge, Range ignored");
    }
    rig.watch().run(Rig.VERIFY);
  }

  private void againstOneConnection(String name) throws IOException {
    Set<ContentDigest> builds = new HashSet<>();
    for (int i = 0; i < rig.runs(); i++) {
      builds.add(rig.cold(name + ", one connection", ONE_CONNECTION));
      builds.add(rig.cold(name));
    }
    Rig.require(builds.size() == 1, "ranges and one connection give the same bytes");
    rig.ratio(name, name + ", one connection", "at most 1");
  }

  private List<String> publish() throws IOException {
    List<String> zips = new ArrayList<>(List.of(rig.workload().publishHuge(PROVIDERS.get(0))));
    for (String name : PROVIDERS.subList(1, PROVIDERS.size())) {
      zips.add(rig.workload().publishSmall(name));
    }
    rig.write("bundle.hcl", Workload.listing(PROVIDERS));
    return zips;
  }
}
