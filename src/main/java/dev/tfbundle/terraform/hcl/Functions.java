package dev.tfbundle.terraform.hcl;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Words;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The functions that a bundle config may call, with the types of their parameters. */
final class Functions {
  private static final int LONGEST_RESULT = 1 << 20;
  private static final Function<Expr, Object> STRING = Values::text;
  private static final Function<Expr, Object> ANY = Values::plain;
  private static final Function<Expr, Object> LIST = Values::plainList;
  private static final Function<Expr, Object> STRINGS = Values::texts;

  private record Signature(boolean lastRepeats, List<Function<Expr, Object>> parameters) {}

  private static final Map<String, Signature> SIGNATURES =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("concat", new Signature(true, List.of(LIST))),
              Map.entry("contains", new Signature(false, List.of(LIST, ANY))),
              Map.entry("endswith", new Signature(false, List.of(STRING, STRING))),
              Map.entry("flatten", new Signature(false, List.of(LIST))),
              Map.entry("format", new Signature(true, List.of(STRING))),
              Map.entry("join", new Signature(false, List.of(STRING, STRINGS))),
              Map.entry("length", new Signature(false, List.of(LIST))),
              Map.entry("lookup", new Signature(false, List.of(ANY, STRING, ANY))),
              Map.entry("lower", new Signature(false, List.of(STRING))),
              Map.entry("replace", new Signature(false, List.of(STRING, STRING, STRING))),
              Map.entry("split", new Signature(false, List.of(STRING, STRING))),
              Map.entry("startswith", new Signature(false, List.of(STRING, STRING))),
              Map.entry("trimspace", new Signature(false, List.of(STRING))),
              Map.entry("upper", new Signature(false, List.of(STRING)))));

  /** What HCL4j lacks, or computes differently from Terraform. */
  static final Map<String, Function<List<Object>, Object>> CORRECTIONS =
      Map.of(
          "concat", lists -> lists.stream().flatMap(list -> ((List<?>) list).stream()).toList(),
          "trimspace", arguments -> arguments.get(0).toString().strip(),
          "split", arguments -> split(arguments.get(0).toString(), arguments.get(1).toString()));

  private Functions() {}

  static Expr call(Hcl4j engine, Expr.Call call, List<Expr> arguments) {
    String name = call.function();
    Signature signature = SIGNATURES.get(name);
    if (signature == null) {
      throw call.at()
          .error(
              "Unknown function "
                  + Words.quote(name)
                  + ". "
                  + Words.suggest(name, SIGNATURES.keySet()));
    }
    int count = signature.parameters.size();
    if (arguments.size() < count || (arguments.size() > count && !signature.lastRepeats)) {
      throw call.at()
          .error(
              name
                  + " takes "
                  + (signature.lastRepeats ? "at least " : "")
                  + Words.count(count, "argument")
                  + ".");
    }
    List<Object> values =
        IntStream.range(0, arguments.size())
            .mapToObj(i -> signature.parameters.get(Math.min(i, count - 1)).apply(arguments.get(i)))
            .toList();
    refuseWhatWouldDiffer(call, values);
    return engine.run(
        call.at(),
        IntStream.range(0, values.size())
            .mapToObj(i -> "var.a" + i)
            .collect(joining(", ", name + "(", ")")),
        values);
  }

  private static void refuseWhatWouldDiffer(Expr.Call call, List<Object> values) {
    String name = call.function();
    if (name.equals("format")) {
      String pattern = values.get(0).toString().replace("%%", "");
      if (pattern.replace("%s", "").contains("%")
          || pattern.split("%s", -1).length != values.size()) {
        throw call.at().error("format takes only %s and %%, with one argument for each %s.");
      }
    }
    if (name.equals("replace") && values.get(1).toString().matches("(?s)/.*/")) {
      throw call.at().error("replace does not take a regular expression here.");
    }
    // These two multiply their input, so a few nested calls could fill the memory.
    if ((name.equals("replace") || name.equals("join"))
        && (long) values.get(0).toString().length()
                * values.get(values.size() - 1).toString().length()
            > LONGEST_RESULT) {
      throw call.at().error("The arguments of " + name + " are too long.");
    }
  }

  private static List<String> split(String separator, String text) {
    return separator.isEmpty()
        ? text.codePoints().mapToObj(Character::toString).toList()
        : List.of(text.split(Pattern.quote(separator), -1));
  }
}
