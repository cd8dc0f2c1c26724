package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The autoinclude block of a stack's unit or stack, and all that it takes to evaluate it as part of
 * the stack file. Each user does that afresh, so that units on different threads share nothing.
 *
 * @param body the block's contents, and the stack file's locals
 */
record AutoInclude(StackFileTree tree, TerragruntConfig.Setting stack, Expr.Body body) {
  static @Nullable AutoInclude of(MergedTerragruntConfig.Block block) {
    Expr written = TerragruntValues.member(block.body(), "autoinclude").orElse(null);
    if (written == null) {
      return null;
    }
    TerragruntConfig stack = block.owner();
    List<BodyItem> items =
        new ArrayList<>(new BodyItem(written.at(), "autoinclude", written).children());
    for (BodyItem item : items) {
      if (item.key().matches("locals|autoinclude")) {
        throw item.at()
            .error(
                "Terragrunt allows no "
                    + item.key()
                    + " block in an autoinclude block. Move it out.");
      }
    }
    items.addAll(stack.body.named("locals"));
    return new AutoInclude(
        stack.evaluation.tree, stack.setting, new Expr.Body(written.at(), items));
  }

  TerragruntConfig config(Environment environment, boolean seenByDownloadedCode) {
    TerragruntConfig.Setting setting =
        new TerragruntConfig.Setting(
            stack.place(),
            stack.directory(),
            false,
            stack.confined() || seenByDownloadedCode,
            stack.depth());
    return new TerragruntConfig(
        new TerragruntEvaluationContext(tree, environment, stack.directory()), setting, body);
  }
}
