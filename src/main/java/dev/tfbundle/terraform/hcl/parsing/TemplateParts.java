package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayList;
import java.util.List;

/** A template being read, which is put together once its blanks have been dealt with. */
final class TemplateParts {
  /** What a stretch of a template is. */
  enum Role {
    TEXT,
    VALUE,
    IF,
    ELSE,
    ENDIF,
    FOR,
    ENDFOR
  }

  /** A line or less of text, or what stands in braces. A directive holds its header. */
  private record Part(Role role, Expr content) {
    String text() {
      return content instanceof Expr.Literal literal ? literal.text() : "";
    }
  }

  private final SourcePosition at;
  private final List<Part> parts = new ArrayList<>();
  private final StringBuilder text = new StringBuilder();
  private boolean stripsNext;
  private int next;

  TemplateParts(SourcePosition at) {
    this.at = at;
  }

  SourcePosition at() {
    return at;
  }

  /** The plain text since the last part, to be appended to. */
  StringBuilder text() {
    return text;
  }

  /** A strip marker reaches no further than this. */
  void endText() {
    if (!text.isEmpty()) {
      parts.add(plain(stripsNext ? text.toString().stripLeading() : text.toString()));
    }
    text.setLength(0);
    stripsNext = false;
  }

  void add(Role role, Expr content, boolean stripsBefore, boolean stripsAfter) {
    endText();
    int last = parts.size() - 1;
    if (stripsBefore && last >= 0 && parts.get(last).role() == Role.TEXT) {
      parts.set(last, plain(parts.get(last).text().stripTrailing()));
    }
    parts.add(new Part(role, content));
    stripsNext = stripsAfter;
  }

  private Part plain(String content) {
    return new Part(Role.TEXT, new Expr.Literal(at, Expr.Kind.STRING, content));
  }

  /** Removes the indentation that all lines share. Blank lines neither count nor change. */
  void unindent() {
    List<Integer> lineStarts = new ArrayList<>();
    int shared = Integer.MAX_VALUE;
    boolean startsLine = true;
    for (int i = 0; i < parts.size(); i++) {
      String line = parts.get(i).role() == Role.TEXT ? parts.get(i).text() : "";
      if (startsLine && !(line.isBlank() && line.endsWith("\n"))) {
        shared = Math.min(shared, line.length() - line.stripLeading().length());
        lineStarts.add(i);
      }
      startsLine = line.endsWith("\n");
    }
    if (shared > 0) {
      for (int i : lineStarts) {
        parts.set(i, plain(parts.get(i).text().substring(shared)));
      }
    }
  }

  Expr finish() {
    endText();
    List<Expr> all = sequence(0);
    if (next < parts.size()) {
      throw parts
          .get(next)
          .content()
          .at()
          .error("This directive has no if or for that it belongs to.");
    }
    if (all.isEmpty()) {
      return plain("").content();
    }
    return all.size() == 1 && all.get(0) instanceof Expr.Literal constant
        ? constant
        : new Expr.Template(at, all);
  }

  private List<Expr> sequence(int depth) {
    if (depth > Limits.NESTING) {
      throw at.nestedTooDeep();
    }
    List<Expr> found = new ArrayList<>();
    while (sees(Role.TEXT) || sees(Role.VALUE) || sees(Role.IF) || sees(Role.FOR)) {
      found.add(sees(Role.TEXT) ? adjoiningText() : braced(parts.get(next++), depth));
    }
    return found;
  }

  private Expr adjoiningText() {
    List<String> lines = new ArrayList<>();
    while (sees(Role.TEXT)) {
      lines.add(parts.get(next++).text());
    }
    return plain(lines.size() == 1 ? lines.get(0) : String.join("", lines)).content();
  }

  private Expr braced(Part part, int depth) {
    Expr header = part.content();
    if (part.role() == Role.VALUE) {
      return header;
    }
    List<Expr> inside = sequence(depth + 1);
    if (header instanceof Expr.ForText loop) {
      if (!take(Role.ENDFOR)) {
        throw header.at().error("This for is never closed with %{ endfor }.");
      }
      return new Expr.ForText(loop.at(), loop.loop(), inside);
    }
    List<Expr> otherwise = take(Role.ELSE) ? sequence(depth + 1) : List.of();
    if (!take(Role.ENDIF)) {
      throw header.at().error("This if is never closed with %{ endif }.");
    }
    return new Expr.IfText(header.at(), header, inside, otherwise);
  }

  private boolean sees(Role role) {
    return next < parts.size() && parts.get(next).role() == role;
  }

  private boolean take(Role role) {
    boolean seen = sees(role);
    if (seen) {
      next++;
    }
    return seen;
  }
}
