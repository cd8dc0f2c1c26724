package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The built-in functions on types and numbers. */
final class TypeFunctions {
  static final List<BuiltIn> ALL =
      List.of(
          BuiltIn.lenient("sensitive", 1, 1, in -> in.get(0)),
          BuiltIn.lenient("nonsensitive", 1, 1, in -> in.get(0)),
          conversion("tostring", in -> in.of(in.text(0))),
          conversion("tonumber", in -> Values.of(in.at(), Values.number(in.get(0)))),
          conversion("tobool", in -> in.of(Values.bool(in.get(0)))),
          conversion("tolist", in -> in.tuple(unified(in.list(0)))),
          conversion(
              "toset",
              in -> Values.unknownIn(in.get(0), true).orElseGet(() -> set(in.at(), in.list(0)))),
          conversion("tomap", TypeFunctions::toMap),
          BuiltIn.strict(
              "setunion",
              1,
              BuiltIn.MANY,
              in ->
                  set(in.at(), in.all().stream().map(Values::list).flatMap(List::stream).toList())),
          BuiltIn.strict("setintersection", 1, BuiltIn.MANY, in -> filtered(in, true)),
          BuiltIn.strict("setsubtract", 2, 2, in -> filtered(in, false)),
          BuiltIn.strict(
              "min", 1, BuiltIn.MANY, in -> Values.of(in.at(), Collections.min(numbers(in.all())))),
          BuiltIn.strict(
              "max", 1, BuiltIn.MANY, in -> Values.of(in.at(), Collections.max(numbers(in.all())))),
          BuiltIn.strict("sum", 1, 1, TypeFunctions::sum),
          numeric("abs", BigDecimal::abs),
          numeric("ceil", number -> number.setScale(0, java.math.RoundingMode.CEILING)),
          numeric("floor", number -> number.setScale(0, java.math.RoundingMode.FLOOR)));

  private TypeFunctions() {}

  private static BuiltIn conversion(String name, Function<FunctionArguments, Expr> convert) {
    return BuiltIn.shallow(name, 1, 1, in -> in.get(0).isNull() ? in.get(0) : convert.apply(in));
  }

  private static BuiltIn numeric(String name, UnaryOperator<BigDecimal> change) {
    return BuiltIn.strict(
        name, 1, 1, in -> Values.of(in.at(), change.apply(Values.number(in.get(0)))));
  }

  private static List<BigDecimal> numbers(List<Expr> values) {
    return values.stream().map(Values::number).toList();
  }

  private static Expr sum(FunctionArguments in) {
    return Values.of(
        in.at(),
        numbers(in.list(0)).stream()
            .reduce(BigDecimal::add)
            .orElseThrow(() -> in.at().error("sum takes a list that is not empty.")));
  }

  private static boolean is(Expr.Kind kind, Expr value) {
    return value instanceof Expr.Literal literal && literal.kind() == kind;
  }

  /** Values of one type: beside a string, numbers and booleans become strings. */
  static List<Expr> unified(List<Expr> values) {
    if (values.stream().noneMatch(value -> is(Expr.Kind.STRING, value))) {
      return values;
    }
    return values.stream()
        .map(
            value ->
                is(Expr.Kind.NUMBER, value) || is(Expr.Kind.BOOLEAN, value)
                    ? Values.of(value.at(), Values.text(value))
                    : value)
        .toList();
  }

  private static Expr toMap(FunctionArguments in) {
    Map<String, Expr> members = in.members(0);
    Iterator<Expr> values =
        unified(members.values().stream().map(Values::force).toList()).iterator();
    members.replaceAll((key, old) -> values.next());
    return Values.object(in.at(), members);
  }

  private static Expr set(SourcePosition at, List<Expr> values) {
    List<Expr> items = new ArrayList<>(CollectionFunctions.distinct(unified(values)));
    if (items.stream().allMatch(item -> is(Expr.Kind.NUMBER, item))) {
      items.sort(Comparator.comparing(Values::number));
    } else if (items.stream().allMatch(item -> item instanceof Expr.Literal && !item.isNull())) {
      items.sort(Comparator.comparing(Values::text));
    }
    return new Expr.Tuple(at, items, true);
  }

  private static Expr filtered(FunctionArguments in, boolean keepShared) {
    List<Expr> items = new ArrayList<>(in.list(0));
    for (Expr other : in.all().subList(1, in.all().size())) {
      int own = items.size();
      items.addAll(Values.list(other));
      List<Expr> both = unified(items);
      Set<Object> theirs =
          new HashSet<>(both.subList(own, both.size()).stream().map(Values::plain).toList());
      items = new ArrayList<>(both.subList(0, own));
      items.removeIf(item -> theirs.contains(Values.plain(item)) != keepShared);
    }
    return set(in.at(), items);
  }
}
