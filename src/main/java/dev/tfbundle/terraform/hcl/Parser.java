package dev.tfbundle.terraform.hcl;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads the native syntax's structure: bodies, blocks, attributes and object constructors. */
final class Parser {
  private final Cursor in;
  private final Dialect dialect;
  private final ExpressionParser expressions;
  private final TemplateParser templates;

  Parser(Cursor in, Dialect dialect) {
    this.in = in;
    this.dialect = dialect;
    this.templates = new TemplateParser(in, dialect, this::enclosedExpression);
    this.expressions = new ExpressionParser(in, templates, this::object);
  }

  Expr.Body file() {
    Position start = in.position();
    List<Item> items = new ArrayList<>();
    for (in.skip(true); !in.atEnd(); in.skip(true)) {
      items.add(item());
    }
    return new Expr.Body(start, items);
  }

  /** The whole input as the inside of a string. */
  Expr bareTemplate() {
    return templates.untilEnd();
  }

  private Expr enclosedExpression() {
    return expressions.expression(true);
  }

  private Item item() {
    boolean free = dialect.hasFreeLayout();
    Position at = in.position();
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
    return new Item(at, key, value);
  }

  /** The rest of a block's header, and its contents. */
  private Expr.Body block(boolean afterKey) {
    Position at = in.position();
    if (in.peek() != '{' && in.peek() != '"' && !in.seesName()) {
      throw in.unexpected(afterKey ? "\"=\" or a block" : "\"{\"");
    }
    in.descend();
    Expr.Body body;
    if (in.take("{")) {
      body = new Expr.Body(at, untilBrace(at, this::item));
    } else {
      String label = label();
      in.skip(dialect.hasFreeLayout());
      body = new Expr.Body(at, List.of(new Item(at, label, block(false))));
    }
    in.ascend();
    return body;
  }

  private String label() {
    return in.peek() == '"' ? templates.quoted().string("label") : in.name(dialect.hasFreeLayout());
  }

  /** An object constructor whose opening brace has been read. */
  private Expr object(Position opened) {
    if (dialect.hasFreeLayout()) {
      return new Expr.Body(opened, untilBrace(opened, this::item));
    }
    List<Member> members = untilBrace(opened, this::member);
    List<Item> items = new ArrayList<>();
    for (Member member : members) {
      if (!(member.key() instanceof Expr.Literal key)) {
        return new Expr.Pairs(
            opened,
            members.stream().map(Member::key).toList(),
            members.stream().map(Member::value).toList());
      }
      items.add(new Item(key.at(), key.text(), member.value()));
    }
    return new Expr.Body(opened, items);
  }

  private <T> List<T> untilBrace(Position opened, Supplier<T> reader) {
    List<T> items = new ArrayList<>();
    for (in.skip(true); !in.take("}"); in.skip(true)) {
      if (in.atEnd()) {
        throw opened.error("This \"{\" is never closed.");
      }
      items.add(reader.get());
    }
    return items;
  }

  private record Member(Expr key, Expr value) {}

  private Member member() {
    Position at = in.position();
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
