package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.testing.Nginx;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;

/** A root module that is one generated file of 30 MiB. */
record LargeFileCases(Rig rig) {
  private static final int SIZE = 30 << 20;

  void measure() throws IOException {
    rig.workload().publishSmall("small0");
    try (Nginx nginx = rig.nginx("")) {
      build("30 MiB of resources", "", i -> Workload.resource("small0", i), "");
      build(
          "30 MiB in one map",
          "locals {\n  hosts = {\n",
          i -> "    host%d = { port = %d, zones = [\"a\", \"b\"] }\n".formatted(i, i % 65536),
          "  }\n}\n");
    }
  }

  private void build(String name, String head, IntFunction<String> item, String tail)
      throws IOException {
    StringBuilder code = new StringBuilder(head);
    for (int i = 0; code.length() < SIZE; i++) {
      code.append(item.apply(i));
    }
    // Only a reader that gets to the end learns the provider's source.
    rig.write(
        "generated/main.tf", code + tail + Workload.requiring(List.of("small0"), Workload.VERSION));
    // Java sizes its heap as it would on a host with 2 GB.
    String command = "export BUNDLE_JAVA_OPTS=-XX:MaxRAM=2g; " + Rig.packaging("generated");
    Set<ContentDigest> builds = new HashSet<>();
    for (int i = 0; i < rig.runs(); i++) {
      builds.add(rig.cold(name, Rig.packaging("generated")));
    }
    rig.note(name + ", peak MB", rig.watch().peak(name), "under 300");
    builds.add(rig.cold(name + ", 2 GB host", command));
    Rig.require(builds.size() == 1, "every build gives the same bytes");
    rig.watch().run(Rig.VERIFY);
    rig.watch()
        .run(
            "unzip -p ours.zip configurations/generated/.terraform.lock.hcl | grep -q acme/small0");
  }
}
