package dev.tfbundle.terraform.hcl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class EvaluatorTest extends Workspace {
  private static final List<String> EXPRESSIONS =
      """
      upper("aws-é")
      lower("AWS-I")
      trimspace("  1.0 \\n")
      format("~> %s.%s %%", "5", 2)
      join(", ", [">= 1", 2, true])
      split(",", "a,,b,")
      split("..", "a..b.c")
      split("", "ab")
      split(",", "")
      replace("1-2-3", "-", ".")
      concat(["a"], [], ["b", "c"])
      flatten([["a"], ["b", ["c"]]])
      [contains(["a"], "a"), contains(["1"], 1)]
      [startswith("abc", "ab"), startswith("abc", "b"), endswith("abc", "bc"), endswith("abc", "b")]
      length(["a", "b"])
      [lookup({ a = "x" }, "a", "y"), lookup({ a = "x" }, "b", "y")]
      "~> ${1 + 2 * 3}.${10 / 4 - 2} $${kept} ${"in${"ner"}"}"
      [1 < 2, 2 <= 1, 3 > 2, 2 >= 3, 7 % 4, -(1 + 1), 8 - 2 - 1]
      [true && false, true || false, !true, !false, "a" == "a", "a" != "a", "1" == 1, null == null, "a" == null]
      [true ? "a" : "b", false ? "a" : true ? "b" : "c", 1 + 1 == 2 && !false ? "y" : "n"]
      [{ a = ["x", "y"] }.a[1], { "b c" = "z" }["b c"]]
      """
          .lines()
          .toList();

  @Test
  void everyFunctionAndOperatorAgreesWithTerraformConsole() throws IOException {
    String all = "[" + String.join(", ", EXPRESSIONS) + "]";
    write("input", "jsonencode(" + all + ")\n");
    String printed =
        run(work, "sh", "-c", "\"$0\" console <input", Programs.require(Tool.TERRAFORM))
            .succeeds()
            .out();
    List<Json> theirs = Json.parse(Json.parse(printed, "console").string(), "console").list();
    List<Expr> ours = evaluate(all).oneOrMany();
    for (int i = 0; i < EXPRESSIONS.size(); i++) {
      assertThat(render(ours.get(i)))
          .as(EXPRESSIONS.get(i))
          .isEqualTo(new String(JsonWriter.compact(theirs.get(i)), UTF_8));
    }
  }

  private static Expr evaluate(String text) {
    return new Evaluator(Map.of())
        .evaluate(
            Hcl.parse(new SourceFile("test", "x = " + text, false), Dialect.BUNDLE_CONFIG)
                .items()
                .get(0)
                .value());
  }

  private static String render(Expr value) {
    if (value instanceof Expr.Literal literal) {
      return literal.kind() == Expr.Kind.STRING
          ? new String(JsonWriter.compact(literal.text()), UTF_8)
          : literal.text();
    }
    return value.oneOrMany().stream().map(EvaluatorTest::render).collect(joining(",", "[", "]"));
  }
}
