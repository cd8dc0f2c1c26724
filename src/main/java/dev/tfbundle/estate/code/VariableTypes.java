package dev.tfbundle.estate.code;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Gives a variable's value the shape of its type: conversions, and the defaults of {@code
 * optional}.
 */
record VariableTypes(Evaluator evaluator) {
  Expr convert(Expr given, Expr type) {
    Expr value = given instanceof Expr.Lazy ? evaluator.shallow(given) : given;
    if (type instanceof Expr.Name name
        && value instanceof Expr.Literal literal
        && !value.isNull()) {
      Expr.Kind kind =
          Map.of("string", Expr.Kind.STRING, "number", Expr.Kind.NUMBER, "bool", Expr.Kind.BOOLEAN)
              .getOrDefault(name.name(), literal.kind());
      return new Expr.Literal(literal.at(), kind, literal.text(), literal.fromEnvironment());
    }
    if (!(type instanceof Expr.Call call) || call.arguments().isEmpty()) {
      return value;
    }
    Expr inner = call.arguments().get(0);
    if (call.function().equals("optional")) {
      boolean defaulted = value.isNull() && call.arguments().size() > 1;
      return convert(defaulted ? evaluator.shallow(call.arguments().get(1)) : value, inner);
    }
    if (value instanceof Expr.Tuple tuple && call.function().matches("list|set")) {
      return new Expr.Tuple(
          value.at(), tuple.items().stream().map(item -> later(item, inner)).toList());
    }
    if (value instanceof Expr.Body body && call.function().equals("map")) {
      return new Expr.Body(
          value.at(),
          body.items().stream()
              .map(item -> new BodyItem(item.at(), item.key(), later(item.value(), inner)))
              .toList());
    }
    return value instanceof Expr.Body body && inner instanceof Expr.Body attributes
        ? withAttributes(body, attributes)
        : value;
  }

  private Expr withAttributes(Expr.Body object, Expr.Body attributes) {
    List<BodyItem> members = new ArrayList<>();
    for (BodyItem attribute : attributes.items()) {
      List<BodyItem> given = object.named(attribute.key());
      Expr member =
          given.isEmpty()
              ? new Expr.Literal(object.at(), Expr.Kind.NULL, "null")
              : given.get(given.size() - 1).value();
      members.add(new BodyItem(attribute.at(), attribute.key(), later(member, attribute.value())));
    }
    return new Expr.Body(object.at(), members);
  }

  private Expr later(Expr value, Expr type) {
    return new Expr.Lazy(value.at(), () -> convert(value, type));
  }
}
