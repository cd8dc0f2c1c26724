package dev.tfbundle.estate;

import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import java.util.Map;
import java.util.Optional;

/**
 * A {@code module} block as it is written. Its source and version may still have to be computed.
 */
record CallBlock(String name, Position at, Map<String, Item> arguments) {
  ModuleCall resolve(Core core, ModuleScope scope) {
    Item written = arguments.get("source");
    if (written == null) {
      throw at.error("This module has no \"source\".");
    }
    Item source = computed(written, core, scope);
    Optional<Item> version =
        Optional.ofNullable(arguments.get("version"))
            .map(item -> computed(item, core, scope))
            .filter(item -> !item.value().isNull());
    LooseConstraints versions =
        version.isPresent() ? version.get().parse(text -> new LooseConstraints(text, true)) : null;
    return source.parse(text -> ModuleCall.of(name, written.at(), text, versions, core));
  }

  private static Item computed(Item item, Core core, ModuleScope scope) {
    Expr expression = ModuleScope.expression(item.value());
    if (expression instanceof Expr.Literal) {
      return item;
    }
    Position at = item.value().at();
    if (!core.computesSources()) {
      throw at.error(
          Words.quote(item.key())
              + " is not a literal, and "
              + core
              + " takes only a plain string. Computing it needs OpenTofu 1.8 or Terraform 1.15.");
    }
    Expr value = at.locate(() -> scope.evaluate(expression));
    if (value instanceof Expr.Unknown unknown) {
      throw at.error(
          Words.quote(item.key())
              + " cannot be known: "
              + unknown.cause()
              + " ("
              + unknown.at()
              + ")");
    }
    // A fault in the value is shown at this line, and not where a secret may have been written.
    return new Item(
        item.at(),
        item.key(),
        value instanceof Expr.Literal text
            ? new Expr.Literal(at, text.kind(), text.text())
            : value);
  }
}
