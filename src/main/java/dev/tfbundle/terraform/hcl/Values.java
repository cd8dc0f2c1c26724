package dev.tfbundle.terraform.hcl;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between literals and the Java values that HCL4j computes with. */
final class Values {
  /** HCL4j treats Java's null as "unknown", so a real null travels as this. */
  private enum Null {
    VALUE
  }

  private Values() {}

  static String text(Expr value) {
    if (!(value instanceof Expr.Literal literal) || value.isNull()) {
      throw value.at().error("A string is needed here.");
    }
    return literal.kind() == Expr.Kind.NUMBER ? format(number(value)) : value.string("value");
  }

  static Double number(Expr value) {
    if (value instanceof Expr.Literal literal
        && literal.text().matches("-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?")) {
      double number = Double.parseDouble(literal.text());
      if (Double.isFinite(number)) {
        return number;
      }
    }
    throw value.at().error("A number is needed here.");
  }

  static Boolean bool(Expr value) {
    if (value instanceof Expr.Literal literal && literal.text().matches("true|false")) {
      return Boolean.valueOf(literal.text());
    }
    throw value.at().error("true or false is needed here.");
  }

  private static List<Expr> list(Expr value) {
    if (value instanceof Expr.Tuple tuple) {
      return tuple.items();
    }
    throw value.at().error("A list is needed here.");
  }

  static Object plain(Expr value) {
    if (value instanceof Expr.Body body) {
      Map<String, Object> members = new LinkedHashMap<>();
      body.items().forEach(item -> members.put(item.key(), plain(item.value())));
      return members;
    }
    if (value instanceof Expr.Literal literal) {
      return switch (literal.kind()) {
        case STRING -> text(value);
        case NUMBER -> number(value);
        case BOOLEAN -> bool(value);
        case NULL -> Null.VALUE;
      };
    }
    return plainList(value);
  }

  static List<Object> plainList(Expr value) {
    return list(value).stream().map(Values::plain).toList();
  }

  static List<String> texts(Expr value) {
    return list(value).stream().map(Values::text).toList();
  }

  static Expr literal(Position at, @Nullable Object value) {
    if (value instanceof List<?> items) {
      return new Expr.Tuple(at, items.stream().map(item -> literal(at, item)).toList());
    }
    if (value instanceof Map<?, ?> members) {
      return new Expr.Body(
          at,
          members.entrySet().stream()
              .map(
                  member ->
                      new Item(at, member.getKey().toString(), literal(at, member.getValue())))
              .toList());
    }
    if (value instanceof String text) {
      return new Expr.Literal(at, Expr.Kind.STRING, text);
    }
    if (value instanceof Boolean) {
      return new Expr.Literal(at, Expr.Kind.BOOLEAN, value.toString());
    }
    if (value instanceof Double number && Double.isFinite(number)) {
      return new Expr.Literal(at, Expr.Kind.NUMBER, format(number));
    }
    if (value == Null.VALUE) {
      return new Expr.Literal(at, Expr.Kind.NULL, "null");
    }
    throw at.error("This expression has no value.");
  }

  private static String format(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }
}
