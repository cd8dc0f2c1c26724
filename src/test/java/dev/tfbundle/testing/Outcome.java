package dev.tfbundle.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.json.Json;
import java.util.List;

/** How a command ended. */
public record Outcome(int status, String out, String err) {
  public Outcome succeeds() {
    assertThat(status).as("exit status; stderr:%n%s%nstdout:%n%s", err, out).isZero();
    return this;
  }

  public Outcome fails(String... messageParts) {
    return endsWith(1, messageParts);
  }

  public Outcome endsWith(int expected, String... messageParts) {
    assertThat(status).as("exit status; stderr:%n%s%nstdout:%n%s", err, out).isEqualTo(expected);
    assertThat(err).doesNotContain("fault in bundle itself").contains(messageParts);
    return this;
  }

  public Json json() {
    return Json.parse(out, "stdout");
  }

  /** The packages in the JSON of plan, package or inspect, as "type version". */
  public List<String> packages() {
    Json json = succeeds().json();
    return (json.get("manifest").isPresent() ? json.get("manifest") : json)
        .get("packages")
        .list(
            each ->
                each.get("address").string().replaceFirst(".*/", "")
                    + " "
                    + each.get("version").string());
  }
}
