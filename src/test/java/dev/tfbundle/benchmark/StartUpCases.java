package dev.tfbundle.benchmark;

import dev.tfbundle.testing.Nginx;
import java.io.IOException;
import java.util.List;

/** Start-up, beside an empty Java program. */
record StartUpCases(Rig rig) {
  void startUp() throws IOException {
    String classes =
        EmptyProgram.class.getProtectionDomain().getCodeSource().getLocation().getPath();
    rig.write("bundle.hcl", rig.workload().config(1));
    try (Nginx nginx = rig.nginx("")) {
      rig.watch().run(Rig.PACKAGE);
    }
    List<String> run =
        List.of("sh", rig.launcher(), "run", "-bundle=ours.zip", "--", "terraform", "version");
    // The first run unpacks core.
    Rig.require(
        rig.watch()
            .run("sh \"$BUNDLE\" run -bundle=ours.zip -- sh -c 'command -v terraform'")
            .contains("/cores/"),
        "run uses the bundle's core");
    for (int i = 0; i < 31; i++) {
      rig.watch()
          .time(
              "empty Java program",
              List.of(
                  System.getProperty("java.home") + "/bin/java",
                  "-cp",
                  classes,
                  EmptyProgram.class.getName()));
      for (String flag : List.of("-version", "-help")) {
        rig.watch().time(flag, List.of("sh", rig.launcher(), flag));
      }
      rig.watch().time("terraform version", List.of("terraform", "version"));
      rig.watch().time("run -- terraform version", run);
    }
    Rig.require(
        rig.watch().run("sh \"$BUNDLE\" -help").contains("Commands:"), "-help prints the help");
    rig.ratio("-version", "empty Java program", "at most 3");
    rig.ratio("-help", "empty Java program", "at most 3");
    double added =
        rig.watch().median("run -- terraform version") - rig.watch().median("terraform version");
    rig.note(
        "what run adds / empty Java program",
        added / rig.watch().median("empty Java program"),
        "at most 4");
  }
}
