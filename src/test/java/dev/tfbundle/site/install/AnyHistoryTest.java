package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class AnyHistoryTest extends SiteWorkspace {
  @net.jqwik.api.lifecycle.BeforeProperty
  void open() throws IOException {
    root = Files.createTempDirectory("history");
    openWorkspace();
    buildReleases();
  }

  @net.jqwik.api.lifecycle.AfterProperty
  void close() throws IOException {
    closeWorkspace();
    Disk.delete(root);
  }

  @Provide
  Arbitrary<List<Integer>> histories() {
    return Arbitraries.of(IntStream.range(0, 17).boxed().toList())
        .list()
        .ofMinSize(4)
        .ofMaxSize(10);
  }

  /**
   * Steps 0 to 5 install a release in either layout, 6 to 14 remove a name, and the rest keep N.
   */
  @Property(tries = 15, seed = "20261221")
  void theDirectoryVerifiesAndHoldsWhatTheModelSays(@ForAll("histories") List<Integer> steps)
      throws IOException {
    Disk.delete(work.resolve("dir"));
    install("2.zip");
    NavigableSet<String> model = new TreeSet<>(release(2));
    int prod = 2;
    for (int step : steps) {
      int n = step % 3 + 1;
      if (step < 6) {
        bundle("install", step < 3 ? "-layout=unpacked" : "-layout=packed", n + ".zip", "dir")
            .succeeds();
        model.addAll(release(n));
        prod = n;
      } else if (step < 15) {
        String name = release(n).get(step / 3 - 2);
        assertThat(bundle("remove", "dir", name).status()).isEqualTo(model.remove(name) ? 0 : 1);
      } else {
        bundle("remove", "-keep=" + n, "dir").succeeds();
        model.removeAll(model.stream().filter(name -> newer(model, name) >= n).toList());
      }
      prod = model.containsAll(release(prod).subList(1, 3)) ? prod : 0;
      assertThat(held()).isEqualTo(model);
      assertThat(Files.exists(work.resolve("dir/configurations/prod"))).isEqualTo(prod != 0);
      if (model.stream().anyMatch(name -> name.startsWith("terraform@"))) {
        assertThat(read("dir/terraform")).contains(model.last().replace('@', ' '));
      }
    }
  }

  private static int newer(NavigableSet<String> model, String name) {
    return model.subSet(name, false, name.replaceFirst("@.*", "@~"), false).size();
  }
}
