package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Limits;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Reads and makes the values that the evaluator computes with. No error here quotes one. */
public final class HclValues {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?");
  private static final Pattern INDEX = Pattern.compile("[0-9]{1,9}");

  private HclValues() {}

  /** A string, or a number or boolean as one. */
  public static String text(Expr value) {
    if (!(force(value) instanceof Expr.Literal literal) || literal.isNull()) {
      throw value.at().error("A string is needed here.");
    }
    EvaluationLimit.spendOnText(value.at(), literal.text().length());
    return literal.kind() == Expr.Kind.NUMBER
        ? number(literal).toPlainString()
        : literal.string("value");
  }

  public static boolean bool(Expr value) {
    if (force(value) instanceof Expr.Literal literal
        && (literal.text().equals("true") || literal.text().equals("false"))) {
      return literal.text().equals("true");
    }
    throw value.at().error("true or false is needed here.");
  }

  public static BigDecimal number(Expr value) {
    if (force(value) instanceof Expr.Literal literal
        && literal.text().length() <= Limits.NUMBER_DIGITS
        && NUMBER.matcher(literal.text()).matches()) {
      BigDecimal number = new BigDecimal(literal.text()).stripTrailingZeros();
      if (Math.abs(number.scale()) <= Limits.NUMBER_DIGITS) {
        return number;
      }
    }
    throw value.at().error("A number is needed here.");
  }

  public static int integer(Expr value) {
    try {
      return number(value).intValueExact();
    } catch (ArithmeticException e) {
      throw value.at().error("A whole number is needed here.");
    }
  }

  public static List<Expr> list(Expr value) {
    if (!(force(value) instanceof Expr.Tuple tuple)) {
      throw value.at().error("A list is needed here.");
    }
    EvaluationLimit.spend(value.at(), tuple.items().size());
    return tuple.items().stream().map(HclValues::force).toList();
  }

  public static List<String> texts(Expr value) {
    return list(value).stream().map(HclValues::text).toList();
  }

  /** An object's members, which may be lazy, sorted by key. The last of a repeated key wins. */
  public static Map<String, Expr> members(Expr value) {
    if (!(force(value) instanceof Expr.Body body)) {
      throw value.at().error("A map is needed here.");
    }
    EvaluationLimit.spend(value.at(), body.items().size());
    Map<String, Expr> members = new TreeMap<>();
    body.items().forEach(item -> members.put(item.key(), item.value()));
    return members;
  }

  /** A member or an item, which may be lazy. Of an unknown it is unknown, unless it is certain. */
  public static Optional<Expr> element(Expr target, String key) {
    if (target instanceof Expr.Unknown unknown) {
      return unknown.partial() instanceof Expr.Body certain
          ? element(certain, key).or(() -> Optional.of(unknown.derived()))
          : Optional.of(unknown.derived());
    }
    if (target instanceof Expr.Body body) {
      EvaluationLimit.spendOnText(target.at(), body.items().size());
      return body.named(key).stream().map(BodyItem::value).reduce((first, second) -> second);
    }
    if (target instanceof Expr.Tuple tuple
        && INDEX.matcher(key).matches()
        && Integer.parseInt(key) < tuple.items().size()) {
      return Optional.of(tuple.items().get(Integer.parseInt(key)));
    }
    return Optional.empty();
  }

  public static Expr force(Expr value) {
    return value instanceof Expr.Lazy lazy ? lazy.value().get() : value;
  }

  /** The value with every lazy member computed. */
  public static Expr deep(Expr value) {
    return EvaluationLimit.nested(value.at(), () -> deepMembers(force(value)));
  }

  private static Expr deepMembers(Expr value) {
    if (value instanceof Expr.Tuple tuple) {
      List<Expr> items = new ArrayList<>();
      for (Expr item : tuple.items()) {
        items.add(deep(item));
      }
      return new Expr.Tuple(value.at(), items, tuple.isSet());
    }
    if (value instanceof Expr.Body body) {
      List<BodyItem> items = new ArrayList<>();
      for (BodyItem item : body.items()) {
        items.add(new BodyItem(item.at(), item.key(), deep(item.value())));
      }
      return new Expr.Body(value.at(), items);
    }
    return value;
  }

  /** What a result becomes if this value, or with {@code within} any part of it, is unknown. */
  public static Optional<Expr> unknownIn(Expr value, boolean within) {
    Deque<Expr> left = new ArrayDeque<>(List.of(within ? deep(value) : value));
    while (!left.isEmpty()) {
      Expr next = left.remove();
      if (next instanceof Expr.Unknown unknown) {
        return Optional.of(unknown.derived());
      }
      if (within && next instanceof Expr.Tuple tuple) {
        left.addAll(tuple.items());
      }
      if (within && next instanceof Expr.Body) {
        left.addAll(members(next).values());
      }
    }
    return Optional.empty();
  }

  /** A wholly known value as Java objects, which are equal when the values are. */
  public static Object plain(Expr value) {
    if (force(value) instanceof Expr.Literal literal) {
      return switch (literal.kind()) {
        case STRING -> text(literal);
        case NUMBER -> number(literal);
        case BOOLEAN -> bool(literal);
        case NULL -> Expr.Kind.NULL;
      };
    }
    if (force(value) instanceof Expr.Body body) {
      Map<String, Object> members = new TreeMap<>();
      for (BodyItem item : body.items()) {
        members.put(item.key(), plain(item.value()));
      }
      return members;
    }
    List<Object> items = new ArrayList<>();
    for (Expr item : list(value)) {
      items.add(plain(item));
    }
    return items;
  }

  public static Expr of(SourcePosition at, String text) {
    EvaluationLimit.allowText(at, text.length());
    EvaluationLimit.spendOnText(at, text.length());
    return new Expr.Literal(at, Expr.Kind.STRING, text);
  }

  public static Expr of(SourcePosition at, boolean truth) {
    return new Expr.Literal(at, Expr.Kind.BOOLEAN, String.valueOf(truth));
  }

  public static Expr of(SourcePosition at, int number) {
    return new Expr.Literal(at, Expr.Kind.NUMBER, String.valueOf(number));
  }

  public static Expr of(SourcePosition at, BigDecimal number) {
    return new Expr.Literal(at, Expr.Kind.NUMBER, number.stripTrailingZeros().toPlainString());
  }

  public static Expr none(SourcePosition at) {
    return new Expr.Literal(at, Expr.Kind.NULL, "null");
  }

  public static Expr object(SourcePosition at, Map<String, Expr> members) {
    List<BodyItem> items = new ArrayList<>();
    members.forEach((key, value) -> items.add(new BodyItem(value.at(), key, value)));
    return new Expr.Body(at, items);
  }

  /** A string's known and unknown stretches, in order. */
  public static List<Expr> pieces(Expr value) {
    return value instanceof Expr.Unknown unknown && unknown.partial() instanceof Expr.Template known
        ? known.parts()
        : List.of(value);
  }
}
