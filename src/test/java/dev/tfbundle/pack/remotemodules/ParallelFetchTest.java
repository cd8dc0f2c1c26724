package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ParallelFetchTest extends ModuleWorkspace {
  /**
   * Each download waits until the one named before it has been answered, so they finish in that
   * order.
   */
  private Outcome buildFinishingIn(String order, String zip) {
    Map<Character, CountDownLatch> answered =
        Map.of('a', new CountDownLatch(1), 'b', new CountDownLatch(1), 'c', new CountDownLatch(1));
    server.on(
        "/modules/[abc]-.*",
        exchange -> {
          char name = exchange.getRequestURI().getPath().charAt("/modules/".length());
          int place = order.indexOf(name);
          await(() -> place == 0 || answered.get(order.charAt(place - 1)).getCount() == 0);
          server.serve(exchange);
          answered.get(name).countDown();
        });
    return packageDirectory("app", "-json", "-output=" + zip, "-cache-dir=../" + order);
  }

  private static List<String> messages(Outcome outcome) {
    return outcome.err().lines().filter(line -> !line.startsWith("Fetching")).toList();
  }

  @Test
  void siblingsAreFetchedTogetherAndTheirOrderChangesNothing() throws IOException {
    for (String name : List.of("a", "b", "c")) {
      publishModuleZip(name, "1.0.0", Zips.file("main.tf", "# " + name), Zips.file("Icon\r", ""));
      write("app/" + name + ".tf", calling(name, "acme/" + name + "/aws", "1.0.0"));
    }

    Outcome forwards = buildFinishingIn("abc", "one.zip").succeeds();
    Outcome backwards = buildFinishingIn("cba", "other.zip").succeeds();

    assertThat(work.resolve("other.zip")).hasSameBinaryContentAs(work.resolve("one.zip"));
    assertThat(messages(backwards)).hasSize(3).isEqualTo(messages(forwards));
    List.of("a", "b", "c").forEach(name -> server.put("/modules/" + name + "-1.0.0.zip", "no zip"));
    assertThat(messages(buildFinishingIn("cab", "bad.zip").fails("a.tf", "c.tf")))
        .isEqualTo(messages(buildFinishingIn("bac", "bad.zip")));
  }
}
