package dev.tfbundle.benchmark;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Root modules that each call 5 of 20 git modules, from a server that takes 30 ms a request. */
record EstateCases(Rig rig) {
  private static final int MODULES = 20;
  private static final int CALLS = 5;
  private static final int FILES = 12;
  private static final String REQUIREMENTS = Workload.requiring(List.of("cloud"), Workload.VERSION);

  void measure() throws IOException {
    try (TestServer server = serve(30)) {
      commitModules("m", FILES);
      writeRoots(30, server.url("/git"));
      writeRoots(300, server.url("/git"));
      compare();
    }
    requireOfflineInit();
    rig.ratio("30 roots, peer", "30 roots", "at least 14");
    rig.ratio("30 roots, warm", "30 roots", "at most 0.25");
    rig.ratio("300 roots, no copies", "30 roots, no copies", "at most 1.5");
    for (String name : List.of("300 roots", "300 roots, no copies")) {
      rig.note(name + ", peak MB", rig.watch().peak(name), "under 200");
    }
    double size = Files.size(rig.file("30-copies.zip"));
    rig.note("30 roots, MB", size / 1e6, "none");
    rig.note("30 roots, size / the peer's", size / Files.size(rig.file("peer.zip")), "at most 1.2");
    rig.note(
        "30 roots, size / the peer's without .git",
        size / Files.size(rig.file("lean.zip")),
        "none");
  }

  /** One root module that calls 20 small modules, from a server that takes 50 ms a request. */
  void oneRoot() throws IOException {
    Map<String, ContentDigest> builds = new HashMap<>();
    try (TestServer server = serve(50)) {
      commitModules("small", 1);
      rig.write(
          "one/main.tf",
          IntStream.range(0, MODULES)
              .mapToObj(n -> calling(n, server.url("/git/small" + n)))
              .collect(joining()));
      for (int i = 0; i < rig.runs(); i++) {
        keep(builds, "one.zip", rig.cold("one root", Rig.packaging("one")));
        keep(builds, "one.zip", rig.warm("one root, warm", Rig.packaging("one")));
        rig.watch().run("rm -rf peer peer.zip; cp -R one peer");
        rig.watch()
            .time("one root, peer", "cd peer; terraform init; zip -q -r ../peer.zip .terraform*");
      }
    }
    rig.watch()
        .run(
            """
            sh "$BUNDLE" verify one.zip
            rm -rf x; unzip -q one.zip -d x
            diff -r -x .git -x modules.json peer/.terraform/modules x/configurations/one/.terraform/modules
            """);
    rig.ratio("one root, peer", "one root", "at least 3");
    rig.ratio("one root, peer", "one root, warm", "at least 5");
  }

  private TestServer serve(int millisARequest) throws IOException {
    TestServer server = TestServer.https();
    new SampleRegistry(server.files()).publish("acme/cloud", Workload.VERSION);
    GitBackend git = new GitBackend(rig.file("repos"), "/git");
    server.on(
        ".*",
        exchange -> {
          WorkerPool.sleep(Duration.ofMillis(millisARequest));
          if (exchange.getRequestURI().getPath().startsWith("/git/")) {
            git.handle(exchange);
          } else {
            server.serve(exchange);
          }
        });
    rig.pointAt(server.url(""));
    return server;
  }

  private static String calling(int number, String repository) {
    return "module \"call%d\" {\n  source = \"git::%s.git?ref=v1.0.0\"\n}\n"
        .formatted(number, repository);
  }

  private void compare() throws IOException {
    Map<String, ContentDigest> builds = new HashMap<>();
    for (int i = 0; i < rig.runs(); i++) {
      for (int roots : List.of(30, 300)) {
        String name = roots + " roots";
        String command = Rig.packaging("estate" + roots);
        keep(builds, roots + "-copies.zip", rig.cold(name, command));
        if (roots == 30) {
          keep(builds, roots + "-copies.zip", rig.warm(name + ", warm", command));
        }
        keep(
            builds,
            roots + "-lean.zip",
            rig.cold(name + ", no copies", Rig.packaging("-module-copies=false estate" + roots)));
      }
      if (i < rig.peerRuns()) {
        peer();
      }
    }
    for (String zip : builds.keySet()) {
      rig.watch().run("sh \"$BUNDLE\" verify " + zip);
    }
  }

  private void keep(Map<String, ContentDigest> builds, String zip, ContentDigest built)
      throws IOException {
    builds.putIfAbsent(zip, built);
    Rig.require(built.equals(builds.get(zip)), "every build of " + zip + " gives the same bytes");
    rig.watch().run("mv ours.zip " + zip);
  }

  private void peer() throws IOException {
    rig.watch().run("rm -rf peer peer.zip lean.zip; cp -R estate30 peer");
    rig.watch()
        .time(
            "30 roots, peer",
            "cd peer; for root in *; do terraform -chdir=$root init; done; zip -q -r ../peer.zip"
                + " */.terraform*");
    rig.watch().run("cp peer.zip lean.zip; zip -q -d lean.zip '*/.git/*'");
  }

  /** Every copy must be what Terraform fetched, and a root module must initialise either way. */
  private void requireOfflineInit() throws IOException {
    rig.watch()
        .run(
            """
            rm -rf x y; unzip -q 30-copies.zip -d x; unzip -q 300-lean.zip -d y
            for root in $(ls estate30); do
              diff -r -x .git -x modules.json peer/$root/.terraform/modules \\
                x/configurations/$root/.terraform/modules
            done
            cp -R x/configurations/root29/. estate30/root29
            (. x/activate.sh; terraform -chdir=estate30/root29 init -lockfile=readonly)
            sh "$BUNDLE" lock -bundle=y estate300/root299
            (. y/activate.sh; terraform -chdir=estate300/root299 init -lockfile=readonly)
            rm -rf x y
            """);
  }

  private void commitModules(String prefix, int files) throws IOException {
    for (int module = 0; module < MODULES; module++) {
      String folder = "repos/" + prefix + module + ".git/";
      rig.write(folder + "versions.tf", REQUIREMENTS);
      for (int file = 0; file < files; file++) {
        StringBuilder code = new StringBuilder();
        for (int block = 0; block < 30; block++) {
          code.append(Workload.resource("cloud", (module * FILES + file) * 30 + block));
        }
        rig.write(folder + "part" + file + ".tf", code.toString());
      }
    }
    rig.watch()
        .run(
            """
            for repository in repos/%s*; do (
              cd $repository; git init -q; git add -A
              git -c user.name=Benchmark -c user.email=benchmark@example.test commit -qm First
              git tag v1.0.0
            ) done
            """
                .formatted(prefix));
  }

  private void writeRoots(int count, String gitUrl) throws IOException {
    for (int root = 0; root < count; root++) {
      StringBuilder code = new StringBuilder(REQUIREMENTS);
      for (int call = 0; call < CALLS; call++) {
        code.append(calling(call, gitUrl + "/m" + (root + 3 * call) % MODULES));
      }
      rig.write("estate" + count + "/root" + root + "/main.tf", code.toString());
    }
  }
}
