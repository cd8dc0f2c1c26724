package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** What users do without {@code bundle}: mirror and lock each set of versions, then zip. */
record MirrorPeer(Rig rig, List<String> providers, List<String> versions) {
  /** Core is fetched as well if {@code zips}, the URL paths of all packages, names it. */
  void time(String name, List<String> zips) throws IOException {
    rig.watch().run("rm -rf peer peer.zip set*; mkdir peer");
    StringBuilder script = new StringBuilder();
    for (String version : versions) {
      rig.write("set" + version + "/main.tf", Workload.requiring(providers, version));
      script.append("terraform -chdir=set%s providers mirror ../peer/plugins; ".formatted(version));
      script.append(
          "terraform -chdir=set%s providers lock -fs-mirror=../peer/plugins; ".formatted(version));
    }
    script.append("cd peer; ");
    for (String zip : zips) {
      if (zip.startsWith("/releases/")) {
        script.append("curl -fsS -O $URL" + zip + "; ");
      }
    }
    rig.watch().time(name, script + "zip -q -0 -r ../peer.zip .");
    String listing = rig.watch().run("unzip -l peer.zip");
    for (String zip : zips) {
      String file = Disk.name(Path.of(zip));
      Rig.require(listing.contains(file), "the peer's zip holds " + file);
    }
  }

  /** With the server gone, ours.zip must hold the peer's own h1 hashes, and initialise. */
  void requireSameAsOurs() throws IOException {
    rig.watch()
        .run(
            """
            rm -rf x; unzip -q ours.zip -d x; cd set%s
            grep h1: .terraform.lock.hcl >theirs
            grep h1: ../x/.terraform.lock.hcl | cmp - theirs
            cp ../x/.terraform.lock.hcl .
            . ../x/activate.sh; terraform init -lockfile=readonly; rm -rf ../x
            """
                .formatted(versions.get(versions.size() - 1)));
  }
}
