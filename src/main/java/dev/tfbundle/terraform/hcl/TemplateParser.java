package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Failure;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads quoted strings and heredocs, with their escapes, interpolations and directives. */
final class TemplateParser {
  private static final Pattern UNICODE_ESCAPE =
      Pattern.compile("u\\p{XDigit}{4}|U00(?:0\\p{XDigit}|10)\\p{XDigit}{4}");
  private static final Pattern BYTE_ESCAPE = Pattern.compile("x\\p{XDigit}{2}|[0-3][0-7]{2}");

  private final Cursor in;
  private final Dialect dialect;
  private final Supplier<Expr> expressions;

  TemplateParser(Cursor in, Dialect dialect, Supplier<Expr> expressions) {
    this.in = in;
    this.dialect = dialect;
    this.expressions = expressions;
  }

  Expr quoted() {
    Parts parts = new Parts(in.position());
    int start = in.offset();
    in.next();
    while (!in.take("\"")) {
      if (in.atEnd() || in.peek() == '\n') {
        throw unclosedString(parts, start);
      }
      if (in.peek() == '\\') {
        escape(parts.text);
      } else {
        piece(parts);
      }
    }
    return parts.finish();
  }

  private Failure unclosedString(Parts parts, int start) {
    in.rewind(start);
    String text = parts.text.toString();
    String hint =
        IntStream.range(0, text.length())
            .mapToObj(i -> Cursor.lookalikeHint(text, i))
            .filter(found -> found.contains("curly"))
            .findFirst()
            .orElse("");
    return in.position()
        .error("This string is never closed." + hint.replace("That is", "It holds"));
  }

  Expr heredoc() {
    Parts parts = new Parts(in.position());
    in.take("<<");
    boolean indented = in.take("-");
    Pattern end =
        Pattern.compile("[ \\t]*+" + Pattern.quote(in.name(false)) + "[ \\t]*+(?=\\n|\\z)");
    in.expect("\n", "a new line after the heredoc's marker");
    while (in.take(end).isEmpty()) {
      while (!in.take("\n")) {
        if (in.atEnd()) {
          throw parts.at.error("This heredoc is never closed.");
        }
        piece(parts);
      }
      parts.text.append('\n');
    }
    Expr result = parts.finish();
    if (indented && result instanceof Expr.Literal literal) {
      return new Expr.Literal(
          parts.at,
          Expr.Kind.STRING,
          literal.text().isEmpty() ? "" : literal.text().stripTrailing().stripIndent() + "\n");
    }
    return indented ? new Expr.Other(parts.at, "An indented heredoc with interpolations") : result;
  }

  Expr untilEnd() {
    Parts parts = new Parts(in.position());
    while (!in.atEnd()) {
      piece(parts);
    }
    return parts.finish();
  }

  /** Reads {@code k, v in collection}, which loops in expressions and in templates share. */
  void loopHeader() {
    do {
      in.skip(true);
      in.name(false);
      in.skip(true);
    } while (in.take(","));
    if (!in.takeKeyword("in")) {
      throw in.unexpected("\"in\"");
    }
    Objects.requireNonNull(expressions.get());
  }

  private void piece(Parts parts) {
    char c = in.peek();
    if (!dialect.hasTemplates() || (c != '$' && c != '%')) {
      parts.text.append(in.next());
    } else if (in.take("$${") || in.take("%%{")) {
      parts.text.append(c).append('{');
    } else if (in.take("${") || in.take("%{")) {
      Position at = in.position();
      boolean strips = in.take("~");
      Expr inner = c == '$' ? expressions.get() : directive(at);
      strips |= in.take("~");
      in.expect("}", "\"}\"");
      parts.add(strips ? new Expr.Other(at, "A \"~\" in a template") : inner);
    } else {
      parts.text.append(in.next());
    }
  }

  private Expr directive(Position at) {
    in.skip(true);
    if (in.takeKeyword("for")) {
      loopHeader();
    } else if (in.takeKeyword("if")) {
      Objects.requireNonNull(expressions.get());
    } else if (!in.takeKeyword("else") && !in.takeKeyword("endif") && !in.takeKeyword("endfor")) {
      throw in.unexpected("if, else, endif, for or endfor");
    }
    in.skip(true);
    return new Expr.Other(at, "A template directive");
  }

  private void escape(StringBuilder text) {
    Position at = in.position();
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

  /** A string being read: finished parts, and the plain text since the last of them. */
  private static final class Parts {
    private final Position at;
    private final List<Expr> finished = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();

    Parts(Position at) {
      this.at = at;
    }

    void add(Expr interpolation) {
      flush();
      finished.add(interpolation);
    }

    Expr finish() {
      if (finished.isEmpty()) {
        return new Expr.Literal(at, Expr.Kind.STRING, text.toString());
      }
      flush();
      return finished.size() == 1 && finished.get(0) instanceof Expr.Literal constant
          ? constant
          : new Expr.Template(at, finished);
    }

    private void flush() {
      if (!text.isEmpty()) {
        finished.add(new Expr.Literal(at, Expr.Kind.STRING, text.toString()));
      }
      text.setLength(0);
    }
  }
}
