package dev.tfbundle.format.git;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GitPackTest extends ModuleWorkspace {
  private static final String OBJECTS = "git rev-list --objects HEAD | cut -d' ' -f1";
  private String commit;

  @BeforeEach
  void commitFiles() throws IOException {
    write("../repos/a.git/noise", Zips.noise(200_000, 1));
    write("../repos/a.git/deep/er/é.tf", "");
    commit = commit("a", "v1", "main.tf", "# one\n");
  }

  private String git(String script) throws IOException {
    return run(root.resolve("repos/a.git"), "sh", "-ec", script).succeeds().out();
  }

  private byte[] pack(String objects) throws IOException {
    git("(" + objects + ") | git pack-objects -q --window=0 --stdout >../a.pack");
    return Files.readAllBytes(root.resolve("repos/a.pack"));
  }

  @Test
  void idsTypesAndRangesAreThoseThatGitFinds() throws IOException {
    List<String> ours =
        GitPackReader.read(RandomAccessBytes.of(pack(OBJECTS)), commit).entries().stream()
            .map(
                entry ->
                    "%s %s %d %d %d"
                        .formatted(
                            entry.id(),
                            entry.type(),
                            entry.content().size(),
                            entry.length(),
                            entry.offset()))
            .toList();
    assertThat(ours)
        .hasSize(7)
        .isEqualTo(
            git("git index-pack --strict ../a.pack >/dev/null; git verify-pack -v ../a.pack | grep"
                    + " -E '^[0-9a-f]{40} ' | tr -s ' '")
                .lines()
                .toList());
  }

  @Test
  void gitAcceptsAPackJoinedFromTheRanges() throws IOException {
    RandomAccessBytes pack = RandomAccessBytes.of(pack(OBJECTS));
    List<GitPackReader.Entry> entries = new ArrayList<>(GitPackReader.read(pack, commit).entries());
    Collections.reverse(entries);
    try (OutputStream file = Files.newOutputStream(root.resolve("joined.pack"));
        GitPackWriter writer = new GitPackWriter(file, entries.size())) {
      for (GitPackReader.Entry entry : entries) {
        writer.addRaw(pack.slice(entry.offset(), entry.length()).stream());
      }
    }
    assertThat(
            git(
                "git init -q ../empty; cd ../empty; git index-pack --strict --stdin"
                    + " <../../joined.pack; git show "
                    + commit
                    + ":main.tf"))
        .endsWith("# one\n");
  }

  @Test
  void aMissingOrExtraObjectIsNamed() throws IOException {
    assertThat(GitCommitContents.read(RandomAccessBytes.of(pack(OBJECTS)), commit).files())
        .containsOnlyKeys("main.tf", "noise", "deep/er/é.tf");
    String blob = git("git rev-parse HEAD:main.tf").strip();
    RandomAccessBytes lacking = RandomAccessBytes.of(pack(OBJECTS + " | grep -v " + blob));
    assertThatThrownBy(() -> GitCommitContents.read(lacking, commit))
        .hasMessage("It lacks the git blob " + blob + ".");
    RandomAccessBytes padded =
        RandomAccessBytes.of(pack(OBJECTS + "; echo stowaway | git hash-object -w --stdin"));
    assertThatThrownBy(() -> GitCommitContents.read(padded, commit))
        .hasMessageContaining("is extra");
  }

  @Test
  void everyCutAndEveryChangedByteIsRefused() throws IOException {
    byte[] pack = pack("git rev-parse HEAD HEAD:main.tf");
    for (int i = 0; i < pack.length; i++) {
      byte[] changed = pack.clone();
      changed[i] ^= (byte) (1 << (i % 8));
      for (byte[] bad : List.of(changed, Arrays.copyOf(pack, i))) {
        assertThatThrownBy(() -> GitPackReader.read(RandomAccessBytes.of(bad), commit))
            .isInstanceOf(Failure.class);
      }
    }
  }
}
