package dev.tfbundle.site.page;

/**
 * One line of a list, which opens to show {@code details}. The filter reads the line and {@code
 * keywords}.
 */
record PageVersionRow(
    String version, String facts, Standing standing, String keywords, Html details) {
  enum Standing {
    AS_PUBLISHED(""),
    SITE_SIGNED("server's key"),
    REFUSED("cannot be served");

    private final String label;

    Standing(String label) {
      this.label = label;
    }
  }

  static PageVersionRow refused(String version, String facts, String keywords, String why) {
    return new PageVersionRow(
        version, facts, Standing.REFUSED, keywords, Html.of("<p>%s</p>", why));
  }

  static Html snippet(String code) {
    return Html.of("<div class=\"snippet\"><pre>%s</pre></div>", code);
  }

  Html render() {
    return Html.of(
        "<details class=\"%s\" data-words=\"%s\"><summary><span class=\"version\">%s</span> <span"
            + " class=\"facts\">%s</span> <span class=\"mark\">%s</span></summary>%s</details>",
        standing == Standing.REFUSED ? "release refused" : "release",
        String.join(" ", version, facts, standing.label, keywords),
        version,
        facts,
        standing.label,
        details);
  }
}
