package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.List;
import java.util.Locale;

/** How a package lies in a bundle. */
public enum Layout {
  /** The files of the publisher's zip, in a directory. */
  UNPACKED,
  /** The publisher's zip itself. */
  PACKED,
  /** The executable alone, beside core, for Terraform 0.10 to 0.12. */
  FLAT;

  /** Reads one of the two layouts that a user can ask for. */
  public static Layout parseChoice(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "unpacked" -> UNPACKED;
      case "packed" -> PACKED;
      default ->
          throw new Failure(
              MessageText.quote(text)
                  + " is not a layout. "
                  + MessageText.suggest(text, List.of("unpacked", "packed")));
    };
  }

  public static Layout parse(String text) {
    return text.equals("flat") ? FLAT : parseChoice(text);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
