package dev.tfbundle.terraform.hcl.evaluation;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.EvaluationLimit;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayList;
import java.util.List;

/** Evaluates a template. If a part is unknown, so is the result, which keeps the text around it. */
final class Interpolation {
  private final SourcePosition at;
  private final List<Expr> pieces = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private final List<EnvironmentValueTracker.Span> spans = new ArrayList<>();
  private long length;

  private Interpolation(SourcePosition at) {
    this.at = at;
  }

  static Expr of(Expr.Template template, EvaluationFrame frame) {
    List<Expr> parts = template.parts();
    if (parts.size() == 1
        && !(parts.get(0) instanceof Expr.IfText || parts.get(0) instanceof Expr.ForText)) {
      return frame.value(parts.get(0));
    }
    return new Interpolation(template.at()).addAll(parts, frame).finish();
  }

  private Interpolation addAll(List<Expr> parts, EvaluationFrame frame) {
    for (Expr part : parts) {
      try {
        EvaluationLimit.nested(part.at(), () -> add(part, frame));
      } catch (Failure failure) {
        append(frame.recover(failure));
      }
    }
    return this;
  }

  private Interpolation add(Expr part, EvaluationFrame frame) {
    if (part instanceof Expr.IfText choice) {
      Expr condition = frame.value(choice.condition());
      return condition instanceof Expr.Unknown unknown
          ? append(unknown.derived())
          : addAll(HclValues.bool(condition) ? choice.whenTrue() : choice.whenFalse(), frame);
    }
    if (part instanceof Expr.ForText loop) {
      Expr collection = frame.value(loop.loop().collection());
      if (collection instanceof Expr.Unknown unknown) {
        return append(unknown.derived());
      }
      for (EvaluationFrame round : ForExpressions.rounds(loop.loop(), collection, frame)) {
        addAll(loop.parts(), round);
      }
      return this;
    }
    Expr value = frame.value(part);
    if (value.isNull() || value instanceof Expr.Tuple || value instanceof Expr.Body) {
      throw part.at().error("A string is needed here.");
    }
    return append(value);
  }

  private Interpolation append(Expr value) {
    for (Expr piece : HclValues.pieces(value)) {
      EvaluationLimit.spend(at, 1);
      if (piece instanceof Expr.Unknown unknown) {
        flush();
        pieces.add(EnvironmentValueTracker.isWithheld(unknown) ? unknown : unknown.derived());
      } else {
        String more = HclValues.text(piece);
        length += more.length();
        EvaluationLimit.allowText(at, length);
        keepSpans(piece, more);
        text.append(more);
      }
    }
    return this;
  }

  private void keepSpans(Expr piece, String written) {
    if (piece instanceof Expr.Literal literal) {
      for (EnvironmentValueTracker.Span span : literal.fromEnvironment()) {
        // A number may be written in another form than it was given in.
        EnvironmentValueTracker.Span kept =
            literal.kind() == Expr.Kind.NUMBER
                ? new EnvironmentValueTracker.Span(0, written.length(), span.variable())
                : span;
        spans.add(kept.shifted(text.length()));
      }
    }
  }

  private void flush() {
    pieces.add(((Expr.Literal) HclValues.of(at, text.toString())).with(List.copyOf(spans)));
    spans.clear();
    text.setLength(0);
  }

  private Expr finish() {
    flush();
    for (Expr piece : pieces) {
      if (piece instanceof Expr.Unknown first) {
        return new Expr.Unknown(first.at(), first.cause(), new Expr.Template(at, pieces));
      }
    }
    return pieces.get(0);
  }
}
