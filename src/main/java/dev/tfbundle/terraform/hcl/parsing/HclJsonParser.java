package dev.tfbundle.terraform.hcl.parsing;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Reads HCL's JSON form into the same tree as the native syntax. */
final class HclJsonParser {
  // Sharing names between parsers would copy their table for each small piece that is read again.
  private static final JsonFactory PIECES =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private final SourceFile file;
  private final HclDialect dialect;
  private final JsonParser tokens;

  private final boolean lean;

  /** The offset in the file at which the tokens' text starts. */
  private final int base;

  private HclJsonParser(
      SourceFile file, HclDialect dialect, JsonParser tokens, boolean lean, int base) {
    this.lean = lean;
    this.base = base;
    this.file = file;
    this.dialect = dialect;
    this.tokens = tokens;
  }

  static Expr.Body parse(SourceFile file, HclDialect dialect, boolean lean) {
    try (JsonParser tokens = Json.tokens(file.text())) {
      HclJsonParser reader = new HclJsonParser(file, dialect, tokens, lean, 0);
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
      SourcePosition at = at(file, offset);
      throw at.error(
          "The file "
              + Json.describe(e)
              + "."
              + SourceCursor.lookalikeHint(file.text(), at.offset())
              + SourceCursor.lookalikeHint(file.text(), at.offset() - 1));
    }
  }

  private static SourcePosition at(SourceFile file, long offset) {
    return new SourcePosition(file, (int) Math.max(0, Math.min(offset, file.text().length())));
  }

  private SourcePosition here() {
    return at(file, base + tokens.currentTokenLocation().getCharOffset());
  }

  private int end() {
    return base + (int) tokens.currentLocation().getCharOffset();
  }

  // Static, so that the tree does not hold on to the tokens and their copy of the text.
  private static ElementCollector<BodyItem> members(SourceFile file, HclDialect dialect) {
    return new ElementCollector<>(
        (start, end) -> {
          try (JsonParser tokens = piece("{" + file.text().substring(start, end) + "}")) {
            return new HclJsonParser(file, dialect, tokens, true, start - 1).member();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private static ElementCollector<Expr> values(SourceFile file, HclDialect dialect) {
    return new ElementCollector<>(
        (start, end) -> {
          try (JsonParser tokens = piece("[" + file.text().substring(start, end) + "]")) {
            return new HclJsonParser(file, dialect, tokens, true, start - 1).value();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /** Tokens that stand at the first one inside the text's brackets. */
  private static JsonParser piece(String text) throws IOException {
    JsonParser tokens = PIECES.createParser(text.toCharArray());
    tokens.nextToken();
    tokens.nextToken();
    return tokens;
  }

  private Expr value() throws IOException {
    SourcePosition at = here();
    return switch (tokens.currentToken()) {
      case START_OBJECT -> object(at);
      case START_ARRAY -> array(at);
      case VALUE_STRING -> string(at, tokens.getText());
      case VALUE_TRUE, VALUE_FALSE -> new Expr.Literal(at, Expr.Kind.BOOLEAN, tokens.getText());
      case VALUE_NULL -> new Expr.Literal(at, Expr.Kind.NULL, "null");
      default -> new Expr.Literal(at, Expr.Kind.NUMBER, tokens.getText());
    };
  }

  private Expr object(SourcePosition at) throws IOException {
    ElementCollector<BodyItem> items = lean ? members(file, dialect) : new ElementCollector<>(null);
    while (tokens.nextToken() != JsonToken.END_OBJECT) {
      BodyItem item = member();
      // "//" is the JSON form's comment.
      if (!item.key().equals("//")) {
        items.add(item, item.at().offset(), end());
      }
    }
    return new Expr.Body(at, items.list());
  }

  private BodyItem member() throws IOException {
    SourcePosition at = here();
    String key = tokens.currentName();
    tokens.nextToken();
    return new BodyItem(at, key, value());
  }

  private Expr array(SourcePosition at) throws IOException {
    ElementCollector<Expr> items = lean ? values(file, dialect) : new ElementCollector<>(null);
    while (tokens.nextToken() != JsonToken.END_ARRAY) {
      Expr item = value();
      items.add(item, item.at().offset(), end());
    }
    return new Expr.Tuple(at, items.list());
  }

  private Expr string(SourcePosition at, String text) {
    if (dialect == HclDialect.TERRAGRUNT) {
      return HclReader.expression(at, text);
    }
    if (dialect != HclDialect.BUNDLE_CONFIG || !text.contains("${")) {
      return new Expr.Literal(at, Expr.Kind.STRING, text);
    }
    return new HclBodyParser(SourceCursor.inside(at, text), dialect).bareTemplate();
  }
}
