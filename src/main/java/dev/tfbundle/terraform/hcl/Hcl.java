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
}
