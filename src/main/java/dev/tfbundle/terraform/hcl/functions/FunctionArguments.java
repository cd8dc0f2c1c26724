package dev.tfbundle.terraform.hcl.functions;

import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** The values that a built-in function was called with, and the making of its result. */
record FunctionArguments(SourcePosition at, List<Expr> all) {
  Expr get(int index) {
    return all.get(index);
  }

  String text(int index) {
    return HclValues.text(get(index));
  }

  int integer(int index) {
    return HclValues.integer(get(index));
  }

  List<Expr> list(int index) {
    return HclValues.list(get(index));
  }

  Map<String, Expr> members(int index) {
    return HclValues.members(get(index));
  }

  Expr of(String text) {
    return HclValues.of(at, text);
  }

  Expr of(boolean truth) {
    return HclValues.of(at, truth);
  }

  Expr tuple(List<Expr> items) {
    return new Expr.Tuple(at, items);
  }

  Expr strings(Collection<String> texts) {
    EvaluationLimit.spend(at, texts.size());
    return tuple(texts.stream().map(this::of).toList());
  }
}
