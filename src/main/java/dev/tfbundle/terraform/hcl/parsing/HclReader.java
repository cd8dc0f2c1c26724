package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.YamlValues;

/** Reads a file, in the native syntax or as JSON, into its top-level body. */
public final class HclReader {
  private static final int LARGE_FILE = 256 << 10;

  private HclReader() {}

  public static Expr.Body parse(SourceFile file, HclDialect dialect) {
    boolean json =
        dialect.hasFreeLayout()
            ? file.text().stripLeading().startsWith("{")
            : file.name().endsWith(".json");
    return json
        ? HclJsonParser.parse(file, dialect, false)
        : new HclBodyParser(new SourceCursor(file), dialect).file();
  }

  /** Reads Terraform's own files as {@link #parse} does, but holds little of a large one's tree. */
  public static Expr.Body parseLeanly(SourceFile file) {
    return file.text().length() < LARGE_FILE ? parse(file, HclDialect.TERRAFORM) : outline(file);
  }

  /** Checks all of the syntax, and gives a tree whose parts are parsed again when they are used. */
  static Expr.Body outline(SourceFile file) {
    return file.name().endsWith(".json")
        ? HclJsonParser.parse(file, HclDialect.TERRAFORM, true)
        : new HclBodyParser(new SourceCursor(file), HclDialect.TERRAFORM, true).file();
  }

  /** Reads a whole file as a template, as {@code templatefile} does. */
  public static Expr template(SourceFile file) {
    return new HclBodyParser(new SourceCursor(file), HclDialect.TERRAFORM).bareTemplate();
  }

  /** Reads a JSON file's string as a template. Everything in it is placed at that string. */
  public static Expr expression(SourcePosition at, String text) {
    return new HclBodyParser(SourceCursor.inside(at, text), HclDialect.TERRAFORM).bareTemplate();
  }

  /**
   * A YAML document as a value, as {@code yamldecode} reads it. Faults are reported at {@code at}.
   */
  public static Expr yaml(SourcePosition at, String text) {
    return YamlValues.decode(at, text);
  }
}
