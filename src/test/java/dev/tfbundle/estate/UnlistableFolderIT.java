package dev.tfbundle.estate;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class UnlistableFolderIT extends Workspace {
  /** In a user namespace of its own, even root is bound by permissions. */
  private Outcome unprivileged(String... arguments) throws IOException {
    String unshare = Programs.require("unshare");
    assumeTrue(
        run(work, unshare, "-U", "true").status() == 0, "this user cannot make a user namespace");
    return run(
        work,
        Stream.concat(Stream.of(unshare, "-U"), launching(arguments).stream())
            .toArray(String[]::new));
  }

  @Test
  void itFailsEveryCommandUnlessItIsExcluded() throws IOException {
    registry.publish("acme/one", "1.0.0");
    write("infra/app/main.tf", requiring("one", "1.0.0"));
    bundle("package", "-output=out.zip", "infra").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    Path closed = Files.createDirectory(work.resolve("infra/test"));
    Files.setPosixFilePermissions(closed, Set.of());

    for (String command :
        List.of(
            "package -output=out.zip infra",
            "lock -check -bundle=out.zip infra",
            "remove -keep-needed-by=infra site")) {
      unprivileged(command.split(" ", -1)).fails("Cannot list", "infra/test");
      unprivileged((command + " -exclude=test").split(" ", -1)).succeeds();
    }
  }
}
