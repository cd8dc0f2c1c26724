package dev.tfbundle.terraform.hcl;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.tfbundle.support.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Converts between values and JSON text, as {@code jsonencode} and {@code jsondecode} do. */
public final class JsonValues {
  private static final String ALWAYS_ESCAPED = "<>&" + (char) 0x2028 + (char) 0x2029;

  private final StringBuilder out = new StringBuilder();

  private JsonValues() {}

  /** The text of a wholly known value, with Terraform's escapes, since it may be hashed. */
  public static String encode(Expr value) {
    JsonValues writer = new JsonValues();
    writer.write(value);
    return writer.out.toString();
  }

  private void write(Expr member) {
    Expr value = HclValues.force(member);
    if (value instanceof Expr.Literal literal) {
      if (literal.kind() == Expr.Kind.STRING) {
        string(HclValues.text(value));
      } else {
        out.append(value.isNull() ? "null" : HclValues.text(value));
      }
    } else if (value instanceof Expr.Tuple) {
      out.append('[');
      for (Expr item : HclValues.list(value)) {
        write(item);
        out.append(',');
      }
      close(']');
    } else {
      out.append('{');
      for (Map.Entry<String, Expr> entry : HclValues.members(value).entrySet()) {
        string(entry.getKey());
        out.append(':');
        write(entry.getValue());
        out.append(',');
      }
      close('}');
    }
    EvaluationLimit.allowText(value.at(), out.length());
  }

  private void close(char bracket) {
    if (out.charAt(out.length() - 1) == ',') {
      out.setLength(out.length() - 1);
    }
    out.append(bracket);
  }

  private void string(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      int simple = "\"\\\n\r\t\b\f".indexOf(c);
      if (simple >= 0) {
        out.append('\\').append("\"\\nrtbf".charAt(simple));
      } else if (c < ' ' || ALWAYS_ESCAPED.indexOf(c) >= 0) {
        out.append('\\').append('u').append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
    out.append('"');
  }

  public static Expr decode(SourcePosition at, String text) {
    try (JsonParser tokens = Json.tokens(text)) {
      Expr value = tokens.nextToken() == null ? null : read(at, tokens);
      if (value == null || tokens.nextToken() != null) {
        throw at.error("The string is not one JSON value.");
      }
      return value;
    } catch (IOException e) {
      throw at.error("The string " + Json.describe(e) + ".");
    }
  }

  private static Expr read(SourcePosition at, JsonParser tokens) throws IOException {
    EvaluationLimit.spend(at, 1);
    if (tokens.currentToken() == JsonToken.START_OBJECT) {
      Map<String, Expr> members = new TreeMap<>();
      while (tokens.nextToken() != JsonToken.END_OBJECT) {
        String key = tokens.currentName();
        tokens.nextToken();
        members.put(key, read(at, tokens));
      }
      return HclValues.object(at, members);
    }
    if (tokens.currentToken() == JsonToken.START_ARRAY) {
      List<Expr> items = new ArrayList<>();
      while (tokens.nextToken() != JsonToken.END_ARRAY) {
        items.add(read(at, tokens));
      }
      return new Expr.Tuple(at, items);
    }
    return switch (tokens.currentToken()) {
      case VALUE_STRING -> HclValues.of(at, tokens.getText());
      case VALUE_TRUE, VALUE_FALSE -> HclValues.of(at, tokens.getBooleanValue());
      case VALUE_NULL -> HclValues.none(at);
      default -> new Expr.Literal(at, Expr.Kind.NUMBER, tokens.getText());
    };
  }
}
