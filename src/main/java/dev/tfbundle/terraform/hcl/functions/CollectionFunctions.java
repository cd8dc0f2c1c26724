package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/** The built-in functions on lists and maps. */
final class CollectionFunctions {
  static final List<HclFunction> ALL =
      List.of(
          HclFunction.lenient("merge", 0, HclFunction.MANY, CollectionFunctions::merge),
          HclFunction.lenient("lookup", 2, 3, CollectionFunctions::lookup),
          HclFunction.lenient(
              "coalesce",
              1,
              HclFunction.MANY,
              in ->
                  firstFilled(
                      in,
                      value -> value instanceof Expr.Literal literal && literal.text().isEmpty())),
          HclFunction.lenient(
              "coalescelist",
              1,
              HclFunction.MANY,
              in -> firstFilled(in, value -> HclValues.list(value).isEmpty())),
          HclFunction.shallow("length", 1, 1, CollectionFunctions::length),
          HclFunction.shallow("keys", 1, 1, in -> in.strings(in.members(0).keySet())),
          HclFunction.shallow(
              "values",
              1,
              1,
              in -> in.tuple(in.members(0).values().stream().map(HclValues::force).toList())),
          HclFunction.shallow(
              "concat",
              1,
              HclFunction.MANY,
              in ->
                  in.tuple(in.all().stream().map(HclValues::list).flatMap(List::stream).toList())),
          HclFunction.shallow("element", 2, 2, CollectionFunctions::element),
          HclFunction.shallow("flatten", 1, 1, CollectionFunctions::flatten),
          HclFunction.shallow("slice", 3, 3, CollectionFunctions::slice),
          HclFunction.shallow("reverse", 1, 1, CollectionFunctions::reverse),
          HclFunction.shallow("one", 1, 1, CollectionFunctions::one),
          HclFunction.shallow("zipmap", 2, 2, CollectionFunctions::zipmap),
          HclFunction.strict("contains", 2, 2, in -> in.of(indexOf(in) >= 0)),
          HclFunction.strict("index", 2, 2, CollectionFunctions::index),
          HclFunction.strict(
              "distinct", 1, 1, in -> in.tuple(distinct(TypeFunctions.unified(in.list(0))))),
          HclFunction.strict("compact", 1, 1, CollectionFunctions::compact),
          HclFunction.strict(
              "sort",
              1,
              1,
              in -> in.strings(HclValues.texts(in.get(0)).stream().sorted().toList())),
          HclFunction.strict("range", 1, 3, CollectionFunctions::range),
          HclFunction.strict(
              "alltrue",
              1,
              1,
              in -> in.of(in.list(0).stream().allMatch(CollectionFunctions::isTrue))),
          HclFunction.strict(
              "anytrue",
              1,
              1,
              in -> in.of(in.list(0).stream().anyMatch(CollectionFunctions::isTrue))));

  private CollectionFunctions() {}

  private static Expr merge(FunctionArguments in) {
    Map<String, Expr> members = new TreeMap<>();
    Expr.Unknown open = null;
    for (Expr argument : in.all()) {
      if (argument instanceof Expr.Unknown unknown) {
        // It may replace any earlier member, but none that follows.
        open = unknown;
        members.clear();
        if (unknown.partial() instanceof Expr.Body certain) {
          members.putAll(HclValues.members(certain));
        }
      } else if (!argument.isNull()) {
        members.putAll(HclValues.members(argument));
      }
    }
    Expr merged = HclValues.object(in.at(), members);
    return open == null ? merged : new Expr.Unknown(open.at(), open.cause(), merged);
  }

  private static Expr lookup(FunctionArguments in) {
    if (in.get(1) instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    if (!(in.get(0) instanceof Expr.Body || in.get(0) instanceof Expr.Unknown)) {
      throw in.at().error("lookup takes a map.");
    }
    Optional<Expr> found = HclValues.element(in.get(0), in.text(1));
    if (found.isEmpty() && in.all().size() < 3) {
      throw in.at().error("The map has no such key. Give lookup a default.");
    }
    return found.orElseGet(() -> in.get(2));
  }

  private static Expr firstFilled(FunctionArguments in, Predicate<Expr> isEmpty) {
    for (Expr value : TypeFunctions.unified(in.all())) {
      if (value instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      if (!value.isNull() && !isEmpty.test(value)) {
        return value;
      }
    }
    throw in.at().error("Every argument is null or empty.");
  }

  private static Expr length(FunctionArguments in) {
    if (in.get(0) instanceof Expr.Literal literal && literal.kind() == Expr.Kind.STRING) {
      return HclValues.of(in.at(), StringFunctions.characters(in.at(), in.text(0)).size());
    }
    return HclValues.of(
        in.at(), in.get(0) instanceof Expr.Body ? in.members(0).size() : in.list(0).size());
  }

  private static Expr element(FunctionArguments in) {
    List<Expr> items = in.list(0);
    if (items.isEmpty()) {
      throw in.at().error("element takes a list that is not empty.");
    }
    return items.get(Math.floorMod(in.integer(1), items.size()));
  }

  private static Expr flatten(FunctionArguments in) {
    List<Expr> flat = new ArrayList<>();
    Deque<Expr> left = new ArrayDeque<>(in.list(0));
    while (!left.isEmpty()) {
      Expr next = left.pop();
      if (next instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      if (next instanceof Expr.Tuple) {
        reversed(HclValues.list(next)).forEach(left::push);
      } else {
        flat.add(next);
      }
    }
    return in.tuple(flat);
  }

  private static Expr slice(FunctionArguments in) {
    List<Expr> items = in.list(0);
    if (in.integer(1) < 0 || in.integer(1) > in.integer(2) || in.integer(2) > items.size()) {
      throw in.at().error("The slice does not lie within the list.");
    }
    return in.tuple(items.subList(in.integer(1), in.integer(2)));
  }

  private static Expr reverse(FunctionArguments in) {
    return in.tuple(reversed(in.list(0)));
  }

  private static List<Expr> reversed(List<Expr> items) {
    List<Expr> copy = new ArrayList<>(items);
    Collections.reverse(copy);
    return copy;
  }

  private static Expr one(FunctionArguments in) {
    List<Expr> items = in.list(0);
    if (items.size() > 1) {
      throw in.at().error("one takes a list with at most one element.");
    }
    return items.isEmpty() ? HclValues.none(in.at()) : items.get(0);
  }

  private static Expr zipmap(FunctionArguments in) {
    List<Expr> keys = in.list(0);
    List<Expr> values = in.list(1);
    if (keys.size() != values.size()) {
      throw in.at().error("zipmap takes as many keys as values.");
    }
    Map<String, Expr> members = new TreeMap<>();
    for (int i = 0; i < keys.size(); i++) {
      if (keys.get(i) instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      members.put(HclValues.text(keys.get(i)), values.get(i));
    }
    return HclValues.object(in.at(), members);
  }

  private static int indexOf(FunctionArguments in) {
    return in.list(0).stream().map(HclValues::plain).toList().indexOf(HclValues.plain(in.get(1)));
  }

  private static Expr index(FunctionArguments in) {
    int index = indexOf(in);
    if (index < 0) {
      throw in.at().error("The list does not hold this value.");
    }
    return HclValues.of(in.at(), index);
  }

  static List<Expr> distinct(List<Expr> items) {
    Map<Object, Expr> first = new LinkedHashMap<>();
    items.forEach(item -> first.putIfAbsent(HclValues.plain(item), item));
    return List.copyOf(first.values());
  }

  private static Expr compact(FunctionArguments in) {
    return in.strings(
        in.list(0).stream()
            .filter(item -> !item.isNull())
            .map(HclValues::text)
            .filter(text -> !text.isEmpty())
            .toList());
  }

  private static Expr range(FunctionArguments in) {
    int count = in.all().size();
    BigDecimal start = count == 1 ? BigDecimal.ZERO : HclValues.number(in.get(0));
    BigDecimal end = HclValues.number(in.get(count == 1 ? 0 : 1));
    int direction = end.compareTo(start);
    BigDecimal step =
        count == 3 ? HclValues.number(in.get(2)) : BigDecimal.valueOf(direction < 0 ? -1 : 1);
    if (step.signum() == 0 || step.signum() == -direction) {
      throw in.at().error("The step of range must lead from its start to its end.");
    }
    List<Expr> items = new ArrayList<>();
    for (BigDecimal next = start; end.compareTo(next) == step.signum(); next = next.add(step)) {
      if (items.size() == Limits.RANGE_ITEMS) {
        throw in.at()
            .error("range gives more than the limit of " + Limits.RANGE_ITEMS + " numbers.");
      }
      items.add(HclValues.of(in.at(), next));
    }
    EvaluationLimit.spend(in.at(), items.size());
    return in.tuple(items);
  }

  private static boolean isTrue(Expr value) {
    return !value.isNull() && HclValues.bool(value);
  }
}
