package dev.tfbundle.terraform.hcl.parsing;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.function.Function;

/** Reads the native syntax's structure: bodies, blocks, attributes and object constructors. */
final class HclBodyParser {
  private final SourceCursor in;
  private final HclDialect dialect;
  private final ExpressionParser expressions;
  private final TemplateParser templates;

  private final boolean lean;

  HclBodyParser(SourceCursor in, HclDialect dialect) {
    this(in, dialect, false);
  }

  HclBodyParser(SourceCursor in, HclDialect dialect, boolean lean) {
    this.lean = lean;
    this.in = in;
    this.dialect = dialect;
    this.templates = new TemplateParser(in, dialect, this::enclosedExpression);
    this.expressions =
        new ExpressionParser(
            in, templates, this::object, () -> elements(HclBodyParser::enclosedExpression));
  }

  Expr.Body file() {
    SourcePosition start = in.position();
    ElementCollector<BodyItem> items = elements(HclBodyParser::item);
    for (in.skip(true); !in.atEnd(); in.skip(true)) {
      int from = in.offset();
      items.add(item(), from, in.offset());
    }
    return new Expr.Body(start, items.list());
  }

  private <T> ElementCollector<T> elements(Function<HclBodyParser, T> reader) {
    return new ElementCollector<>(
        lean ? (start, end) -> reader.apply(new HclBodyParser(in.at(start), dialect, true)) : null);
  }

  /** The whole input as the inside of a string. */
  Expr bareTemplate() {
    return templates.untilEnd();
  }

  private Expr enclosedExpression() {
    return expressions.expression(true);
  }

  private BodyItem item() {
    boolean free = dialect.hasFreeLayout();
    SourcePosition at = in.position();
    String key = free ? label() : in.name(false);
    in.skip(free);
    Expr value;
    if (in.take("=") || (free && in.take(":"))) {
      in.skip(free);
      value = expressions.expression(false);
    } else {
      value = block(true);
    }
    in.skip(free);
    if (free) {
      in.take(",");
    } else if (!in.atEnd() && in.peek() != '\n' && in.peek() != '}') {
      throw in.unexpected("the end of the line");
    }
    return new BodyItem(at, key, value);
  }

  /** The rest of a block's header, and its contents. */
  private Expr.Body block(boolean afterKey) {
    SourcePosition at = in.position();
    if (in.peek() != '{' && in.peek() != '"' && !in.seesName()) {
      throw in.unexpected(afterKey ? "\"=\" or a block" : "\"{\"");
    }
    in.descend();
    Expr.Body body;
    if (in.take("{")) {
      body = contents(at);
    } else {
      String label = label();
      in.skip(dialect.hasFreeLayout());
      body = new Expr.Body(at, List.of(new BodyItem(at, label, block(false))));
    }
    in.ascend();
    return body;
  }

  private String label() {
    return in.peek() == '"' ? templates.quoted().string("label") : in.name(dialect.hasFreeLayout());
  }

  /** An object constructor whose opening brace has been read. */
  private Expr object(SourcePosition opened) {
    if (dialect.hasFreeLayout()) {
      return contents(opened);
    }
    ElementCollector<Member> members = elements(HclBodyParser::member);
    boolean computed = false;
    while (!closes(opened)) {
      int start = in.offset();
      Member member = member();
      members.add(member, start, in.offset());
      computed |= !(member.key() instanceof Expr.Literal);
    }
    return computed
        ? new Expr.Pairs(opened, members.list(Member::key), members.list(Member::value))
        : new Expr.Body(opened, members.list(Member::asItem));
  }

  private Expr.Body contents(SourcePosition opened) {
    ElementCollector<BodyItem> items = elements(HclBodyParser::item);
    while (!closes(opened)) {
      int start = in.offset();
      items.add(item(), start, in.offset());
    }
    return new Expr.Body(opened, items.list());
  }

  private boolean closes(SourcePosition opened) {
    in.skip(true);
    if (in.atEnd()) {
      throw opened.error("This \"{\" is never closed.");
    }
    return in.take("}");
  }

  private record Member(Expr key, Expr value) {
    BodyItem asItem() {
      return new BodyItem(key.at(), ((Expr.Literal) key).text(), value);
    }
  }

  private Member member() {
    SourcePosition at = in.position();
    boolean computed = in.peek() == '(';
    Expr key = expressions.expression(false);
    if (!in.take("=")) {
      in.expect(":", "\"=\" after the key");
    }
    Expr value = expressions.expression(false);
    if (!in.take(",") && in.peek() != '\n' && in.peek() != '}' && !in.atEnd()) {
      throw in.unexpected("a comma or a new line");
    }
    if (!computed && key instanceof Expr.Name name) {
      return new Member(new Expr.Literal(at, Expr.Kind.STRING, name.name()), value);
    }
    return new Member(key, value);
  }
}
