package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.Optional;

/** The evaluated arguments of one call. */
record TerragruntFunctionArguments(Expr.Call call, List<Expr> values) {
  SourcePosition at() {
    return call.at();
  }

  Optional<Expr> optional(int index) {
    return values.stream().skip(index).findFirst();
  }

  Expr get(int index) {
    return optional(index)
        .orElseThrow(
            () ->
                at().error(
                        call.function()
                            + " needs "
                            + MessageText.count(index + 1L, "argument")
                            + "."));
  }

  String text(int index) {
    return get(index).string(call.function());
  }
}
