package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Evaluates {@code for} expressions and splats. */
final class ForExpressions {
  private ForExpressions() {}

  /** One frame for each element of a known collection, in Terraform's order. */
  static List<EvaluationFrame> rounds(Expr.Loop loop, Expr collection, EvaluationFrame frame) {
    List<EvaluationFrame> rounds = new ArrayList<>();
    SourcePosition at = loop.collection().at();
    if (collection instanceof Expr.Body) {
      HclValues.members(collection)
          .forEach(
              (key, value) ->
                  rounds.add(
                      frame.with(loop.key(), HclValues.of(at, key)).with(loop.value(), value)));
    } else if (collection instanceof Expr.Tuple tuple) {
      for (Expr item : HclValues.list(tuple)) {
        rounds.add(
            frame
                .with(loop.key(), tuple.isSet() ? item : HclValues.of(at, rounds.size()))
                .with(loop.value(), item));
      }
    } else {
      throw at.error("A list or a map is needed here.");
    }
    return rounds;
  }

  static Expr collect(Expr.For loop, EvaluationFrame frame) {
    Expr collection = frame.value(loop.loop().collection());
    if (collection instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    List<Expr> items = new ArrayList<>();
    Map<String, List<Expr>> groups = new LinkedHashMap<>();
    for (EvaluationFrame round : rounds(loop.loop(), collection, frame)) {
      Expr wanted =
          loop.condition() == null ? HclValues.of(loop.at(), true) : round.value(loop.condition());
      if (wanted instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      if (!HclValues.bool(wanted)) {
        continue;
      }
      if (loop.key() == null) {
        items.add(round.value(loop.value()));
        continue;
      }
      Expr key = round.value(loop.key());
      if (key instanceof Expr.Unknown unknown) {
        return unknown.derived();
      }
      List<Expr> group = groups.computeIfAbsent(HclValues.text(key), unused -> new ArrayList<>());
      if (!loop.grouped() && !group.isEmpty()) {
        throw loop.key()
            .at()
            .error("Two elements have the same key. Put ... after the value to group them.");
      }
      group.add(loop.grouped() ? round.value(loop.value()) : round.member(loop.value()));
    }
    if (loop.key() == null) {
      return new Expr.Tuple(loop.at(), items);
    }
    Map<String, Expr> members = new LinkedHashMap<>();
    groups.forEach(
        (key, group) ->
            members.put(key, loop.grouped() ? new Expr.Tuple(loop.at(), group) : group.get(0)));
    return HclValues.object(loop.at(), members);
  }

  static Expr splat(Expr.Splat splat, EvaluationFrame frame) {
    Expr source = frame.value(splat.source());
    if (source instanceof Expr.Unknown unknown) {
      return unknown.derived();
    }
    List<Expr> items = new ArrayList<>();
    for (Expr item : source.isNull() ? List.<Expr>of() : source.oneOrMany()) {
      items.add(frame.with(Expr.Splat.ITEM, item).value(splat.each()));
    }
    return new Expr.Tuple(splat.at(), items);
  }
}
