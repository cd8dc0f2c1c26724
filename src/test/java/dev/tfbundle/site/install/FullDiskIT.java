package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Storage as the kernel sees it: a full file system, and the order of syncs and renames. */
@Tag("slow")
class FullDiskIT extends SiteWorkspace {
  @Test
  void aFullDiskIsNamedAndRemoveFreesIt() throws IOException {
    buildReleases();
    Files.createDirectory(root.resolve("small"));

    Outcome outcome =
        inMountNamespace(
            """
            mount -t tmpfs -o size=2m none ../small
            bundle install 1.zip ../small/site; bundle install 2.zip ../small/site
            cat /dev/zero >../small/filler 2>/dev/null || true
            if bundle install 3.zip ../small/site; then exit 9; fi
            cat /dev/zero >>../small/filler 2>/dev/null || true
            bundle remove -keep=1 ../small/site
            bundle verify ../small/site
            bundle inspect -json ../small/site >left.json
            """);

    assertThat(outcome.succeeds().err()).containsPattern("small/site/.*No space left");
    assertThat(new Outcome(0, read("left.json"), "").packages())
        .containsExactly("terraform 1.2.0", "one 2.0.0");
  }

  @Test
  void everyCommandSyncsAFileBeforeItsRenameAndTheFolderAfter() throws IOException {
    buildReleases();
    install("1.zip");

    assertSynced("dir/bundle.json", "install", "2.zip", "dir");
    assertSynced("dir/SHA256SUMS", "remove", "-keep=1", "dir");
    assertSynced(
        "static/client/cli.tfrc", "export", "-url=http://127.0.0.1:1", "-output=static", "3.zip");
    assertSynced("out.zip", buildArguments());
    assertSynced("out.zip.001", buildArguments("-split=1MiB"));
  }

  private void assertSynced(String path, String... arguments) throws IOException {
    List<String> strace =
        List.of(
            Programs.require("strace"),
            "-fy",
            "--seccomp-bpf",
            "-e",
            "trace=fsync,rename,renameat,renameat2",
            "-o",
            "../trace");
    run(work, Stream.concat(strace.stream(), launching(arguments).stream()).toArray(String[]::new))
        .succeeds();

    Set<String> synced = new HashSet<>();
    boolean renamed = false;
    for (String line : read("../trace").lines().toList()) {
      Matcher sync = Pattern.compile("fsync\\(\\d+<(.*?)>").matcher(line);
      Matcher rename = Pattern.compile("rename.*?\"(.*?)\".*?\"(.*?)\"").matcher(line);
      if (sync.find()) {
        synced.add(sync.group(1));
      } else if (rename.find() && synced.remove(rename.group(1))) {
        synced.add(rename.group(2));
        if (rename.group(2).equals(work.resolve(path).toString())) {
          renamed = true;
          synced.remove(work.resolve(path).getParent().toString());
        }
      }
    }
    assertThat(renamed).as("a synced file was renamed to " + path).isTrue();
    assertThat(synced).contains(work.resolve(path).getParent().toString());
  }
}
