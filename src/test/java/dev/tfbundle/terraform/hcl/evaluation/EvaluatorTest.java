package dev.tfbundle.terraform.hcl.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.JsonValues;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.functions.HclFunctionRegistry;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EvaluatorTest extends Workspace {
  private static final List<String> EXPRESSIONS =
      """
      upper("aws-é")
      lower("AWS-I")
      [upper("ß"), upper("ǰﬁ"), lower("İ"), lower("ΟΔΟΣ")]
      [1 / 3 * 3, 1 / 3, 2 / 3, -10 / 7, 1 / 3 * 3 == 1, 0.1 * 3, 1.1 - 1, 5.5 % 2, 1 / 49 * 49, 0 / 5]
      [9007199254740993 + 2, 123456789012345678901 * 98765432109876543210, 9007199254740993 > 9007199254740992, 100000000000000000001 % 7]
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
      [0.1 + 0.2, -7 % 4, [1, { a = 2 }] == [1.0, { a = 2 }], "${123456789012345678901}x"]
      [chomp("a\\n\\r\\n"), title("ab c-d e_f"), strcontains("abc", "b"), indent(2, "a\\nb\\n"), length("né")]
      [trim("?!a!b?", "!?"), trimprefix("aab", "a"), trimsuffix("abb", "b"), trimsuffix("a", "x"), replace("ab", "", "-"), replace("", "", "-"), replace("a/b", "/", "")]
      [substr("hello", 1, 3), substr("hello", -3, -1), substr("hello", 9, 1), substr("hello", 2, 99), substr("hello", -9, 2), substr("hello", 1, 0)]
      [for p in ["", "/", "a", "a/b/", "/a/../b/c", "../../a", "a//b"] : [basename(p), dirname(p)]]
      format("%d|%05d|%-4s|%4s|%.2f|%q|%v|%v|%#v|%t|%x|%X|%o|%b|%+d|%.2s|%[1]d", 1, -42, "a", "b", 3.14159, "q", [1], 1.5, "s", true, 255, 255, 8, 5, 3, "abc")
      [formatlist("%s-%s", ["a", "b"], "x"), formatlist("%s", []), formatlist("%s", "a")]
      [replace("a1b22", "/[0-9]+/", "<$0>"), replace("ab", "/(?P<x>a)(b)/", "$2$${x}$1y$$"), replace("baac", "/a*/", "-")]
      [regex("[a-z]+", "1ab2"), regex("(a)(x)?", "a"), regex("(?P<n>[[:digit:]]{2})", "a123"), regexall("a*", "baac"), regexall("x", "a")]
      [merge({ a = 1, b = 2 }, null, { b = 3 }), merge([{ a = 1 }, { c = 2 }]...), merge(), keys({ b = 1, a = 2 }), values({ b = 1, a = 2 }), lookup({ a = 1 }, "a")]
      [coalesce("", null, "a"), coalesce(1, "a"), coalescelist([], [1]), compact(["a", "", null]), distinct(["a", "b", "a"]), element(["a", "b"], 3), length({ a = 1 })]
      [slice([1, 2, 3], 1, 2), reverse([1, 2]), sort(["b", "10", "9"]), index(["a", "b"], "b"), one([]), one([1]), zipmap(["a"], [1])]
      [range(3), range(3, 1), range(1, 2, 0.5), range(0), alltrue([]), alltrue([true, false]), anytrue([false, "true"])]
      [min(2, 1), max([1, 3]...), sum([1, 2.5]), abs(-1), ceil(1.2), floor(-1.2)]
      [tostring(1), tostring(null), tonumber("1.50"), tobool("true"), tolist(["a", 1]), tomap({ a = 1, b = "x" }), toset(["b", "a", "b"]), toset([10, 9]), nonsensitive(sensitive("a"))]
      [setunion(["b"], ["a"]), setintersection(["a", "b"], ["b"]), setsubtract(["a", "b"], ["b"])]
      [try({}.a, "d"), try({ a = [][0] }, "d"), can(regex("x", "a")), can(1)]
      [jsonencode({ b = "<\\n,", a = [1.0, null, {}, []] }), jsondecode("{\\"a\\": [1.50, true, null, \\"$${x}\\"]}")]
      [base64encode("é"), base64decode("w6k="), urlencode("a b*~/é"), md5("a"), sha1("a"), sha256("a"), sha512("a"), base64sha256("a"), base64sha512("a")]
      yamldecode("[yes, n, Off, ~, '1', 1.10, 012, 0089, 0x1F, 0o17, 1e3, 1_000, 1.2.3, 2001-02-03, !!str 1]")
      yamldecode("a: &x {k: 1, l: 2}\\nb:\\n  k: 0\\n  <<: *x\\n  l: 3\\nc: |\\n  text\\nd:\\n1: on")
      [yamldecode("---"), try(yamldecode(""), "none"), try(yamldecode("# a"), "none"), try(yamldecode("a: ["), "bad")]
      [[for i, v in ["a", "b"] : "${i}${v}" if i > 0], { for k, v in { b = 1, a = 1 } : v => k... }, [for k, v in toset(["z"]) : k], [for k in ["x"] : { (k) = 1, k = 2, "${k}y" = 3 }]]
      [[{ a = [1, 2] }, { a = [3] }][*].a[0], [{ a = [1, 2] }, { a = [3] }].*.a[0], { a = 1 }[*].a, null[*]]
      ["%{ if 1 > 2 }a%{ else }b%{ endif }", "%{ for i, v in [5, 6] ~} ${i}=${v} %{~ endfor }", "a ${~ "b" ~} c", "%{ if true }${1}%{ endif }"]
      """
          .lines()
          .toList();

  private static final List<String> HEREDOCS =
      List.of(
          "<<-E\n    a ${1}\n\n      b\n  \n    E\n",
          "<<-E\n  a\n${1}\n  E\n",
          "<<-E\n    a\n    %{ if true ~}\n    b\n    %{ endif ~}\n    c\n  E\n",
          "<<-E\n    a\n    %{~ for v in [1, 2] ~}\n      ${v}\n    %{~ endfor ~}\n    c\n  E\n",
          "<<E\na\n\n%{~ if true }\n b\n%{ endif ~}\n\n c\nE\n",
          "<<-E\n  a  \n\n  E\n");

  @Test
  void everyFunctionAndOperatorAgreesWithTerraformConsole() throws IOException {
    List<String> all = Stream.concat(EXPRESSIONS.stream(), HEREDOCS.stream()).toList();
    write("main.tf", "locals {\n all = [\n" + String.join(",\n", all) + "]\n}\n");
    write("input", "jsonencode([for each in local.all : jsonencode(each)])\n");
    String printed =
        run(work, "sh", "-c", "\"$0\" console <input", Programs.require(Tool.TERRAFORM))
            .succeeds()
            .out();
    List<Json> theirs = Json.parse(Json.parse(printed, "console").string(), "console").list();
    org.assertj.core.api.SoftAssertions softly = new org.assertj.core.api.SoftAssertions();
    for (int i = 0; i < all.size(); i++) {
      softly
          .assertThat(JsonValues.encode(new Evaluator(Map.of()).evaluate(parse(all.get(i)))))
          .as("case " + i)
          .isEqualTo(theirs.get(i).string());
    }
    softly.assertAll();
    assertThat(HclFunctionRegistry.names())
        .allMatch(name -> String.join("", all).contains(name + "("));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "upper(secret)",
        "try(secret.a, 1)",
        "can(secret)",
        "secret ? 1 : 2",
        "[secret] == [1]",
        "\"a${secret}\"",
        "[for x in secret : x]",
        "secret[*].a",
        "merge({ a = 1 }, secret).a",
        "jsonencode({ a = secret })",
        "{ (secret) = 1 }",
        "lookup(secret, \"a\", 1)",
        "coalesce(secret, 1)",
        "flatten([secret])"
      })
  void anUnknownSpreads(String expression) {
    assertThat(withLocals("").evaluate(parse(expression)))
        .isInstanceOfSatisfying(
            Expr.Unknown.class, unknown -> assertThat(unknown.cause()).isEqualTo("it is a secret"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "local.good",
        "merge(local, { b = secret }).good",
        "merge(secret, { a = \"ok\" }).a",
        "lookup({ a = \"ok\", b = local.bad }, \"a\", secret)",
        "[secret, \"ok\"][1]",
        "true ? \"ok\" : local.bad",
        "try(local, {}).good",
        "{ for k, v in local : k => v }.good",
        "coalesce(\"ok\", secret)"
      })
  void whatIsNotUsedDoesNoHarm(String expression) {
    assertThat(
            HclValues.text(
                withLocals("good = \"ok\"\nbad = nothing()").evaluate(parse(expression))))
        .isEqualTo("ok");
  }

  @Test
  void renderingKeepsTheTextAroundUnknowns() {
    Evaluator evaluator = withLocals("inner = \"<${secret}>\"");
    Expr template =
        HclReader.template(
            new SourceFile(
                "t",
                "a ${local.inner} ${upper(local.inner)} %{ if secret }x%{ endif } %{ for v in [1,"
                    + " secret] }${v}%{ endfor }",
                false));
    assertThat(evaluator.render(template, "?")).isEqualTo("a <?> ? ? 1?");
    assertThat(evaluator.render(parse("secret"), "?")).isEqualTo("?");
  }

  @Test
  void aLazyMemberIsComputedOnce() {
    AtomicInteger calls = new AtomicInteger();
    Expr sum = parse("var.a + var.a");
    Evaluator evaluator =
        new Evaluator(
            Map.<String, Supplier<Expr>>of(
                "a", () -> HclValues.of(sum.at(), calls.incrementAndGet())));
    assertThat(HclValues.text(evaluator.evaluate(sum))).isEqualTo("2");
  }

  @Test
  void terragruntJsonHasTemplates() {
    Expr file =
        HclReader.parse(
            new SourceFile("t.hcl.json", "{\"a\": \"%{ if true }${1 + 1}%{ endif }\"}", false),
            HclDialect.TERRAGRUNT);
    assertThat(JsonValues.encode(withLocals("").evaluate(file))).isEqualTo("{\"a\":\"2\"}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          local.a | depends on itself
          local.self | 400 levels
          again() | 400 levels
          nothing() | Unknown function
          [for a in range(999) : [for b in range(999) : [for c in range(999) : 1]]] | 2,000,000 steps
          jsonencode(local.t40) | 2,000,000 steps
          local.s40 | too long
          replace(local.s15, "x", local.s15) | too long
          regex("((a{999}){999}){999}", "a") | too complex
          regexall("x.*y?z{2}", local.s20) | 2,000,000 steps
          yamldecode(replace(local.s10, "x", "[")) | 400 levels
          """)
  void runawaysAreRefusedEvenInsideTry(String expression, String message) {
    StringBuilder locals =
        new StringBuilder(
            "a = local.b\nb = local.a\nself = { x = local.self }\ns0 = \"x\"\nt0 = 1\n");
    for (int i = 0; i < 40; i++) {
      locals.append("s%d = \"${local.s%d}${local.s%d}\"\n".formatted(i + 1, i, i));
      locals.append("t%d = [local.t%d, local.t%d]\n".formatted(i + 1, i, i));
    }
    Evaluator evaluator = withLocals(locals.toString());
    assertThatThrownBy(() -> evaluator.evaluate(parse("try(" + expression + ", 1)")))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(message);
    assertThat(HclValues.text(evaluator.evaluate(parse("local.s1")))).isEqualTo("xx");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{}[%s]",
        "tonumber(%s)",
        "jsondecode(%s)",
        "yamldecode(\"[${%s}\")",
        "regex(\"(${%s}\", \"\")",
        "base64decode(%s)",
        "lookup({}, %s)",
        "format(%s, 1)"
      })
  void noErrorQuotesAComputedValue(String expression) {
    assertThatThrownBy(
            () -> withLocals("").evaluate(parse(expression.formatted("lower(\"HUNTER2\")"))))
        .isInstanceOf(Failure.class)
        .hasMessageNotContaining("hunter2");
  }

  /** Knows {@code local}, the unknown {@code secret}, and a function that calls itself. */
  private static Evaluator withLocals(String locals) {
    Expr body = HclReader.parse(new SourceFile("locals", locals, false), HclDialect.TERRAGRUNT);
    return new Evaluator(
        new EvaluationScope() {
          private final Expr local = new Evaluator(this).shallow(body);

          @Override
          public Optional<Expr> name(SourcePosition at, String name) {
            return Optional.of(
                name.equals("local") ? local : new Expr.Unknown(at, "it is a secret"));
          }

          @Override
          public Optional<Expr> call(Expr.Call call, List<Expr> arguments) {
            return call.function().equals("again")
                ? Optional.of(new Evaluator(this).evaluate(call))
                : Optional.empty();
          }
        });
  }

  private static Expr parse(String text) {
    return HclReader.parse(new SourceFile("test", "x = " + text, false), HclDialect.TERRAGRUNT)
        .items()
        .get(0)
        .value();
  }
}
