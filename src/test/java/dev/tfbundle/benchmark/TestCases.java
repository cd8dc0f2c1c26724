package dev.tfbundle.benchmark;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.testing.Nginx;
import java.io.IOException;
import java.util.List;

/** {@code bundle test}, beside a shell loop of {@code bundle run -- terraform init}. */
record TestCases(Rig rig) {
  private static final int ROOTS = 30;

  /** Notes the largest size that the temporary directory reaches. */
  private static final String WATCHED =
      """
      rm -rf tmp sizes; mkdir tmp
      BUNDLE_JAVA_OPTS=-Djava.io.tmpdir=$PWD/tmp sh "$BUNDLE" test -bundle=ours.zip infra &
      while kill -0 $! 2>/dev/null; do du -sb tmp 2>/dev/null | cut -f1 >>sizes; sleep 0.2; done
      wait $!
      sort -n sizes | tail -n 1
      """;

  void measure() throws IOException {
    rig.workload().publishHuge("huge");
    for (int i = 0; i < ROOTS; i++) {
      rig.write(
          "infra/root-" + i + "/main.tf", Workload.requiring(List.of("huge"), Workload.VERSION));
    }
    try (Nginx nginx = rig.nginx("")) {
      rig.watch().run("rm -rf cache; " + Rig.packaging("infra"));
    }
    for (int i = 0; i < rig.peerRuns(); i++) {
      rig.watch()
          .time("30 root modules, bundle test", "exec sh \"$BUNDLE\" test -bundle=ours.zip infra");
      rig.watch()
          .time(
              "30 root modules, a loop of run",
              "for each in infra/*; do sh \"$BUNDLE\" run -bundle=ours.zip -- terraform"
                  + " -chdir=$each init; rm -r $each/.terraform*; done");
    }
    rig.ratio("30 root modules, bundle test", "30 root modules, a loop of run", "at most 0.5");

    List<String> printed = rig.watch().run(WATCHED).lines().toList();
    long unpacked =
        BundleFiles.readManifest(rig.file("ours.zip")).packages().get(0).facts().unpackedSize();
    rig.note(
        "bundle test's peak disk use / the unpacked provider",
        Double.parseDouble(printed.get(printed.size() - 1)) / unpacked,
        "at most 2");
    rig.watch().run("rm -rf infra tmp sizes");
  }
}
