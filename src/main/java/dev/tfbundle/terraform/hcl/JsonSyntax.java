package dev.tfbundle.terraform.hcl;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.tfbundle.support.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads HCL's JSON form into the same tree as the native syntax. */
final class JsonSyntax {
  private final SourceFile file;
  private final Dialect dialect;
  private final JsonParser tokens;

  private JsonSyntax(SourceFile file, Dialect dialect, JsonParser tokens) {
    this.file = file;
    this.dialect = dialect;
    this.tokens = tokens;
  }

  static Expr.Body parse(SourceFile file, Dialect dialect) {
    try (JsonParser tokens = Json.tokens(file.text())) {
      JsonSyntax reader = new JsonSyntax(file, dialect, tokens);
      if (dialect.hasFreeLayout()) {
        tokens.enable(
            com.fasterxml.jackson.core.json.JsonReadFeature.ALLOW_TRAILING_COMMA.mappedFeature());
      }
      if (tokens.nextToken() == JsonToken.START_OBJECT
          && reader.value() instanceof Expr.Body body
          && tokens.nextToken() == null) {
        return body;
      }
      throw reader.here().error("The file must hold one JSON object.");
    } catch (IOException e) {
      long offset =
          e instanceof JsonProcessingException syntax && syntax.getLocation() != null
              ? syntax.getLocation().getCharOffset()
              : 0;
      Position at = at(file, offset);
      throw at.error(
          "The file "
              + Json.describe(e)
              + "."
              + Cursor.lookalikeHint(file.text(), at.offset())
              + Cursor.lookalikeHint(file.text(), at.offset() - 1));
    }
  }

  private static Position at(SourceFile file, long offset) {
    return new Position(file, (int) Math.max(0, Math.min(offset, file.text().length())));
  }

  private Position here() {
    return at(file, tokens.currentTokenLocation().getCharOffset());
  }

  private Expr value() throws IOException {
    Position at = here();
    return switch (tokens.currentToken()) {
      case START_OBJECT -> object(at);
      case START_ARRAY -> array(at);
      case VALUE_STRING -> string(at, tokens.getText());
      case VALUE_TRUE, VALUE_FALSE -> new Expr.Literal(at, Expr.Kind.BOOLEAN, tokens.getText());
      case VALUE_NULL -> new Expr.Literal(at, Expr.Kind.NULL, "null");
      default -> new Expr.Literal(at, Expr.Kind.NUMBER, tokens.getText());
    };
  }

  private Expr object(Position at) throws IOException {
    List<Item> items = new ArrayList<>();
    while (tokens.nextToken() != JsonToken.END_OBJECT) {
      Position keyAt = here();
      String key = tokens.currentName();
      tokens.nextToken();
      Expr value = value();
      // "//" is the JSON form's comment.
      if (!key.equals("//")) {
        items.add(new Item(keyAt, key, value));
      }
    }
    return new Expr.Body(at, items);
  }

  private Expr array(Position at) throws IOException {
    List<Expr> items = new ArrayList<>();
    while (tokens.nextToken() != JsonToken.END_ARRAY) {
      items.add(value());
    }
    return new Expr.Tuple(at, items);
  }

  private Expr string(Position at, String text) {
    if (dialect == Dialect.TERRAGRUNT) {
      return Hcl.expression(at, text);
    }
    if (dialect != Dialect.BUNDLE_CONFIG || !text.contains("${")) {
      return new Expr.Literal(at, Expr.Kind.STRING, text);
    }
    return new Parser(Cursor.inside(at, text), dialect).bareTemplate();
  }
}
