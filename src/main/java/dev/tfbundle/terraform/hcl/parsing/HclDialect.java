package dev.tfbundle.terraform.hcl.parsing;

/** The kinds of HCL that users' files are written in. */
public enum HclDialect {
  /** HCL 2, as in modules and lock files. */
  TERRAFORM,
  /** HCL 2 whose JSON form has templates in its strings. */
  TERRAGRUNT,
  /** HCL 1's free layout, with HCL 2's expressions. */
  BUNDLE_CONFIG,
  /** HCL 1, where {@code ${...}} in a string is plain text. */
  CLI_CONFIG;

  boolean hasFreeLayout() {
    return this == BUNDLE_CONFIG || this == CLI_CONFIG;
  }

  boolean hasTemplates() {
    return this != CLI_CONFIG;
  }
}
