package dev.tfbundle.benchmark;

import java.io.IOException;
import java.util.List;

/** Start-up, beside an empty Java program. */
record StartUpCases(Rig rig) {
  void startUp() throws IOException {
    String classes =
        EmptyProgram.class.getProtectionDomain().getCodeSource().getLocation().getPath();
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
    }
    Rig.require(
        rig.watch().run("sh \"$BUNDLE\" -help").contains("Commands:"), "-help prints the help");

    rig.ratio("-version", "empty Java program", "at most 3");
    rig.ratio("-help", "empty Java program", "at most 3");
  }
}
