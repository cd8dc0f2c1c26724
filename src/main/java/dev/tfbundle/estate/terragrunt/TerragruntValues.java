package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;

/** Makes and takes apart evaluated values. */
final class TerragruntValues {
  private TerragruntValues() {}

  static Expr string(SourcePosition at, String text) {
    return new Expr.Literal(at, Expr.Kind.STRING, text);
  }

  /** Terragrunt writes paths with forward slashes on every system. */
  static Expr path(SourcePosition at, Path path) {
    String text = path.toString().replace(path.getFileSystem().getSeparator(), "/");
    return string(at, text.isEmpty() ? "." : text);
  }

  static Expr nothing(SourcePosition at) {
    return new Expr.Literal(at, Expr.Kind.NULL, "null");
  }

  static BodyItem lazy(SourcePosition at, String key, Supplier<Expr> value) {
    return new BodyItem(at, key, new Expr.Lazy(at, value));
  }

  static Optional<Expr> member(Expr object, String key) {
    return object instanceof Expr.Body body
        ? body.named(key).stream().map(BodyItem::value).reduce((first, second) -> second)
        : Optional.empty();
  }

  static boolean isTrue(Expr value) {
    return is(value, "true");
  }

  static boolean is(Expr value, String text) {
    return value instanceof Expr.Literal literal && literal.text().equals(text);
  }

  static String why(Expr.Unknown unknown) {
    return unknown.cause() + " (" + unknown.at() + ")";
  }
}
