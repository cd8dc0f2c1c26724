package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclValues;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads quoted strings and heredocs, with their escapes, interpolations and directives. */
final class TemplateParser {
  private static final Pattern UNICODE_ESCAPE =
      Pattern.compile("u\\p{XDigit}{4}|U00(?:0\\p{XDigit}|10)\\p{XDigit}{4}");
  private static final Pattern BYTE_ESCAPE = Pattern.compile("x\\p{XDigit}{2}|[0-3][0-7]{2}");

  private final SourceCursor in;
  private final HclDialect dialect;
  private final Supplier<Expr> expressions;

  TemplateParser(SourceCursor in, HclDialect dialect, Supplier<Expr> expressions) {
    this.in = in;
    this.dialect = dialect;
    this.expressions = expressions;
  }

  Expr quoted() {
    TemplateParts parts = new TemplateParts(in.position());
    int start = in.offset();
    in.next();
    while (!in.take("\"")) {
      if (in.atEnd() || in.peek() == '\n') {
        throw unclosedString(parts, start);
      }
      if (in.peek() == '\\') {
        escape(parts.text());
      } else {
        piece(parts);
      }
    }
    return parts.finish();
  }

  private Failure unclosedString(TemplateParts parts, int start) {
    in.rewind(start);
    String text = parts.text().toString();
    String hint =
        IntStream.range(0, text.length())
            .mapToObj(i -> SourceCursor.lookalikeHint(text, i))
            .filter(found -> found.contains("curly"))
            .findFirst()
            .orElse("");
    return in.position()
        .error("This string is never closed." + hint.replace("That is", "It holds"));
  }

  Expr heredoc() {
    TemplateParts parts = new TemplateParts(in.position());
    in.take("<<");
    boolean indented = in.take("-");
    Pattern end =
        Pattern.compile("[ \\t]*+" + Pattern.quote(in.name(false)) + "[ \\t]*+(?=\\n|\\z)");
    in.expect("\n", "a new line after the heredoc's marker");
    while (in.take(end).isEmpty()) {
      while (!in.take("\n")) {
        if (in.atEnd()) {
          throw parts.at().error("This heredoc is never closed.");
        }
        piece(parts);
      }
      parts.text().append('\n');
      parts.endText();
    }
    if (indented) {
      parts.unindent();
    }
    return parts.finish();
  }

  Expr untilEnd() {
    TemplateParts parts = new TemplateParts(in.position());
    while (!in.atEnd()) {
      if (in.take("\n")) {
        parts.text().append('\n');
        parts.endText();
      } else {
        piece(parts);
      }
    }
    return parts.finish();
  }

  /** Reads {@code k, v in collection}, which loops in expressions and in templates share. */
  Expr.Loop loopHeader() {
    in.skip(true);
    String key = "";
    String value = in.name(false);
    in.skip(true);
    if (in.take(",")) {
      in.skip(true);
      key = value;
      value = in.name(false);
      in.skip(true);
    }
    if (!in.takeKeyword("in")) {
      throw in.unexpected("\"in\"");
    }
    return new Expr.Loop(key, value, expressions.get());
  }

  private void piece(TemplateParts parts) {
    char c = in.peek();
    if (!dialect.hasTemplates() || (c != '$' && c != '%')) {
      parts.text().append(in.next());
    } else if (in.take("$${") || in.take("%%{")) {
      parts.text().append(c).append('{');
    } else if (in.take("${") || in.take("%{")) {
      SourcePosition at = in.position();
      boolean stripsBefore = in.take("~");
      TemplateParts.Role role = c == '$' ? TemplateParts.Role.VALUE : directive();
      Expr content =
          switch (role) {
            case VALUE, IF -> expressions.get();
            case FOR -> new Expr.ForText(at, loopHeader(), List.of());
            default -> HclValues.none(at);
          };
      in.skip(true);
      parts.add(role, content, stripsBefore, in.take("~"));
      in.expect("}", "\"}\"");
    } else {
      parts.text().append(in.next());
    }
  }

  private TemplateParts.Role directive() {
    in.skip(true);
    for (String keyword : List.of("if", "else", "endif", "for", "endfor")) {
      if (in.takeKeyword(keyword)) {
        return TemplateParts.Role.valueOf(keyword.toUpperCase(Locale.ROOT));
      }
    }
    throw in.unexpected("if, else, endif, for or endfor");
  }

  private void escape(StringBuilder text) {
    SourcePosition at = in.position();
    in.next();
    int simple = (dialect.hasFreeLayout() ? "nrt\"\\abfv" : "nrt\"\\").indexOf(in.peek());
    if (simple >= 0) {
      in.next();
      text.append("\n\r\t\"\\\007\b\f\013".charAt(simple));
      return;
    }
    String code =
        in.take(UNICODE_ESCAPE)
            .or(() -> dialect.hasFreeLayout() ? in.take(BYTE_ESCAPE) : Optional.empty())
            .orElseThrow(
                () ->
                    at.error(
                        "This is not a valid escape. Write a backslash as \\\\, or use / in a"
                            + " path."));
    text.appendCodePoint(
        Character.isDigit(code.charAt(0))
            ? Integer.parseInt(code, 8)
            : Integer.parseInt(code.substring(1), 16));
  }
}
