package dev.tfbundle.site.page;

import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One of the page's lists: names, each with its versions, the newest first. */
record PageSection(String title, Map<String, List<PageVersionRow>> entries) {
  private static final int NEWEST_SHOWN = 3;

  Html render() {
    List<Html> rendered = new ArrayList<>();
    entries.forEach((name, releases) -> rendered.add(entry(name, releases)));
    return Html.of(
        "<section class=\"list\" id=\"%s\">"
            + "<h2>%s <span class=\"count\">%s</span></h2>"
            + "%s"
            + "</section>",
        title.toLowerCase(Locale.ROOT),
        title,
        entries.size(),
        entries.isEmpty()
            ? Html.of("<p class=\"aside\">This server has none.</p>")
            : Html.join(rendered));
  }

  private static Html entry(String name, List<PageVersionRow> releases) {
    List<Html> lines = releases.stream().map(PageVersionRow::render).toList();
    List<Html> shown = new ArrayList<>(lines.subList(0, Math.min(NEWEST_SHOWN, lines.size())));
    List<Html> older = lines.subList(shown.size(), lines.size());
    if (!older.isEmpty()) {
      shown.add(
          Html.of(
              "<details class=\"older\"><summary>%s</summary>%s</details>",
              MessageText.count(older.size(), "more version"), Html.join(older)));
    }
    return Html.of("<article class=\"entry\"><h3>%s</h3>\n%s</article>", name, Html.join(shown));
  }
}
