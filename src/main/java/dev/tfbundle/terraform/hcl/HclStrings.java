package dev.tfbundle.terraform.hcl;

import java.util.Locale;

/** Writes text as an HCL string. */
public final class HclStrings {
  private HclStrings() {}

  /** A string of HCL 1 or 2 in which nothing starts a template, ends the line or cannot be seen. */
  public static String quote(Object value) {
    StringBuilder quoted = new StringBuilder("\"");
    String text = value.toString();
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      boolean opensTemplate = character == '{' && i > 0 && "$%".indexOf(text.charAt(i - 1)) >= 0;
      if (opensTemplate
          || Character.isISOControl(character)
          || Character.getType(character) == Character.FORMAT) {
        quoted.append(String.format(Locale.ROOT, "\\u%04x", (int) character));
      } else {
        quoted.append(character == '"' || character == '\\' ? "\\" : "").append(character);
      }
    }
    return quoted.append('"').toString();
  }
}
