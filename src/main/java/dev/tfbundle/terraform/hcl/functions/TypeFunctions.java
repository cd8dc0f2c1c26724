package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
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
  static final List<HclFunction> ALL =
      List.of(
          HclFunction.lenient("sensitive", 1, 1, in -> in.get(0)),
          HclFunction.lenient("nonsensitive", 1, 1, in -> in.get(0)),
          conversion("tostring", in -> in.of(in.text(0))),
          conversion("tonumber", in -> HclValues.of(in.at(), HclValues.number(in.get(0)))),
          conversion("tobool", in -> in.of(HclValues.bool(in.get(0)))),
          conversion("tolist", in -> in.tuple(unified(in.list(0)))),
          conversion(
              "toset",
              in -> HclValues.unknownIn(in.get(0), true).orElseGet(() -> set(in.at(), in.list(0)))),
          conversion("tomap", TypeFunctions::toMap),
          HclFunction.strict(
              "setunion",
              1,
              HclFunction.MANY,
              in ->
                  set(
                      in.at(),
                      in.all().stream().map(HclValues::list).flatMap(List::stream).toList())),
          HclFunction.strict("setintersection", 1, HclFunction.MANY, in -> filtered(in, true)),
          HclFunction.strict("setsubtract", 2, 2, in -> filtered(in, false)),
          HclFunction.strict(
              "min",
              1,
              HclFunction.MANY,
              in -> HclValues.of(in.at(), Collections.min(numbers(in.all())))),
          HclFunction.strict(
              "max",
              1,
              HclFunction.MANY,
              in -> HclValues.of(in.at(), Collections.max(numbers(in.all())))),
          HclFunction.strict("sum", 1, 1, TypeFunctions::sum),
          numeric("abs", BigDecimal::abs),
          numeric("ceil", number -> number.setScale(0, java.math.RoundingMode.CEILING)),
          numeric("floor", number -> number.setScale(0, java.math.RoundingMode.FLOOR)));

  private TypeFunctions() {}

  private static HclFunction conversion(String name, Function<FunctionArguments, Expr> convert) {
    return HclFunction.shallow(
        name, 1, 1, in -> in.get(0).isNull() ? in.get(0) : convert.apply(in));
  }

  private static HclFunction numeric(String name, UnaryOperator<BigDecimal> change) {
    return HclFunction.strict(
        name, 1, 1, in -> HclValues.of(in.at(), change.apply(HclValues.number(in.get(0)))));
  }

  private static List<BigDecimal> numbers(List<Expr> values) {
    return values.stream().map(HclValues::number).toList();
  }

  private static Expr sum(FunctionArguments in) {
    return HclValues.of(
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
                    ? HclValues.of(value.at(), HclValues.text(value))
                    : value)
        .toList();
  }

  private static Expr toMap(FunctionArguments in) {
    Map<String, Expr> members = in.members(0);
    Iterator<Expr> values =
        unified(members.values().stream().map(HclValues::force).toList()).iterator();
    members.replaceAll((key, old) -> values.next());
    return HclValues.object(in.at(), members);
  }

  private static Expr set(SourcePosition at, List<Expr> values) {
    List<Expr> items = new ArrayList<>(CollectionFunctions.distinct(unified(values)));
    if (items.stream().allMatch(item -> is(Expr.Kind.NUMBER, item))) {
      items.sort(Comparator.comparing(HclValues::number));
    } else if (items.stream().allMatch(item -> item instanceof Expr.Literal && !item.isNull())) {
      items.sort(Comparator.comparing(HclValues::text));
    }
    return new Expr.Tuple(at, items, true);
  }

  private static Expr filtered(FunctionArguments in, boolean keepShared) {
    List<Expr> items = new ArrayList<>(in.list(0));
    for (Expr other : in.all().subList(1, in.all().size())) {
      int own = items.size();
      items.addAll(HclValues.list(other));
      List<Expr> both = unified(items);
      Set<Object> theirs =
          new HashSet<>(both.subList(own, both.size()).stream().map(HclValues::plain).toList());
      items = new ArrayList<>(both.subList(0, own));
      items.removeIf(item -> theirs.contains(HclValues.plain(item)) != keepShared);
    }
    return set(in.at(), items);
  }
}
