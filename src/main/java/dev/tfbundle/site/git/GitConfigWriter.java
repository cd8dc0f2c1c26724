package dev.tfbundle.site.git;

/** Writes git's config files. */
public final class GitConfigWriter {
  private GitConfigWriter() {}

  /** {@code key} is as {@code git config} takes it: SECTION[.SUBSECTION].NAME. */
  public static String setting(String key, String value) {
    int first = key.indexOf('.');
    int last = key.lastIndexOf('.');
    String subsection = first == last ? "" : " " + quoted(key.substring(first + 1, last));
    return "["
        + key.substring(0, first)
        + subsection
        + "]\n\t"
        + key.substring(last + 1)
        + " = "
        + quoted(value).replace("\n", "\\n")
        + "\n";
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
