package dev.tfbundle.site.page;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Markup. Text becomes markup only through {@link #text}, so none is left unescaped. */
record Html(String markup) {
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");

  /** Safe between tags and in a quoted attribute. */
  static Html text(String text) {
    return new Html(
        text.replace("&", "&amp;")
            .replace("<", "&lt;")
            .replace(">", "&gt;")
            .replace("\"", "&quot;"));
  }

  /** Fills each {@code %s} with markup as it is, or with anything else as text. */
  @SuppressWarnings("AnnotateFormatMethod")
  static Html of(String template, Object... values) {
    return new Html(template.formatted(Stream.of(values).map(Html::markupOf).toArray()));
  }

  /** Fills each <code>{{name}}</code> likewise, in one pass, so that no value is read as a slot. */
  static Html fill(String template, Map<String, Object> values) {
    return new Html(
        SLOT.matcher(template)
            .replaceAll(
                slot ->
                    Matcher.quoteReplacement(markupOf(requireNonNull(values.get(slot.group(1)))))));
  }

  static Html join(List<Html> parts) {
    return new Html(parts.stream().map(Html::markup).collect(joining("\n")));
  }

  private static String markupOf(Object value) {
    return (value instanceof Html html ? html : text(value.toString())).markup();
  }
}
