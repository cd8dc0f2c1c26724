package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Files near the size limit are read in a heap a few times their size. */
@Tag("slow")
class LargeFilesIT extends Workspace {
  private static final String VALUE = "{ a = [1, 2, 3], b = var.x, c = \"some text\" }";

  static Stream<List<String>> shapes() {
    return Stream.of(
        List.of("big.tf", "", "resource \"one_x\" \"r#\" {\n  v = " + VALUE + "\n}\n", ""),
        List.of("big.tf", "resource \"one_x\" \"r\" {\n", "a# = " + VALUE + "\n", "}\n"),
        List.of("big.tf", "locals {\n", "a# = " + VALUE + "\n", "}\n"),
        List.of("big.tf", "variable \"v\" {\n default = [\n", VALUE + ",\n", "]\n}\n"),
        List.of(
            "big.tf",
            "",
            "module \"m#\" {\n source = \"./m\"\n v = [" + (VALUE + ",").repeat(60) + "]\n}\n",
            ""),
        List.of(
            "big.tf.json",
            "{\"resource\": {\"one_x\": {",
            "\"r#\": {\"a\": [1, 2, 3], \"b\": \"${var.x}\", \"c\": {\"d\": \"some more"
                + " text\"}},\n",
            "\"z\": {}}}}"));
  }

  @ParameterizedTest(name = "shape {index}")
  @MethodSource("shapes")
  void aLargeFileFitsASmallHeap(List<String> shape) throws IOException {
    StringBuilder text = new StringBuilder(shape.get(1));
    for (int i = 0; text.length() < 8 << 20; i++) {
      text.append(shape.get(2).replace("#", Integer.toString(i)));
    }
    write("app/" + shape.get(0), text + shape.get(3));
    write("app/main.tf", requiring("one", "1.0.0"));
    write("app/m/main.tf", "variable \"v\" {}\n");
    registry.publish("acme/one", "1.0.0");
    variables.put("BUNDLE_JAVA_OPTS", "-Xmx64m");
    config("configurations = [\"app\"]");

    Outcome outcome = launch(connected("plan", "-json", "bundle.hcl"));

    assertThat(outcome.status()).as(outcome.err()).isZero();
    assertThat(outcome.out()).contains("acme/one");
  }
}
