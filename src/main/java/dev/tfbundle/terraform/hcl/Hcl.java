package dev.tfbundle.terraform.hcl;

/** Reads a file, in the native syntax or as JSON, into its top-level body. */
public final class Hcl {
  private Hcl() {}

  public static Expr.Body parse(SourceFile file, Dialect dialect) {
    boolean json =
        dialect.hasFreeLayout()
            ? file.text().stripLeading().startsWith("{")
            : file.name().endsWith(".json");
    return json ? JsonSyntax.parse(file, dialect) : new Parser(new Cursor(file), dialect).file();
  }

  /** Reads a whole file as a template, as {@code templatefile} does. */
  public static Expr template(SourceFile file) {
    return new Parser(new Cursor(file), Dialect.TERRAFORM).bareTemplate();
  }

  /** Reads a JSON file's string as a template. Everything in it is placed at that string. */
  public static Expr expression(Position at, String text) {
    return new Parser(Cursor.inside(at, text), Dialect.TERRAFORM).bareTemplate();
  }
}
