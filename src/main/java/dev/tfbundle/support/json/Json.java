package dev.tfbundle.support.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.util.JsonRecyclerPools;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.TextDecoder;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A value in a parsed document. A wrong type is a {@link Failure} that names the member. */
public final class Json {
  static final JsonFactory FACTORY =
      JsonFactory.builder()
          // By default each of a server's hundreds of threads would keep buffers of its own.
          .recyclerPool(JsonRecyclerPools.newBoundedPool(16))
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(Limits.NESTING).build())
          .build();

  private final @Nullable Object value;
  private final String document;
  private final String member;
  private final boolean anyCase;

  private Json(@Nullable Object value, String document, String member, boolean anyCase) {
    this.value = value;
    this.document = document;
    this.member = member;
    this.anyCase = anyCase;
  }

  public static Json parse(byte[] content, String document) {
    return parse(TextDecoder.decode(content), document);
  }

  public static Json parse(String text, String document) {
    try (JsonParser parser = tokens(text)) {
      JsonToken first = parser.nextToken();
      Object value = first == null ? null : read(parser);
      if (first == null || parser.nextToken() != null) {
        throw new Failure(document + " is not one JSON value.");
      }
      return new Json(value, document, "the top level", false);
    } catch (IOException e) {
      // Jackson's own message quotes the text, which may be a token.
      throw new Failure(document + " " + describe(e) + ".");
    }
  }

  /** A token stream under the same limits, for readers that need positions. */
  public static JsonParser tokens(String text) throws IOException {
    return FACTORY.createParser(text.toCharArray());
  }

  /** The same for a file of any size. */
  public static JsonParser tokens(InputStream in) throws IOException {
    return FACTORY.createParser(in);
  }

  /** Completes "The file ..." for a parser's error, without quoting the input. */
  public static String describe(IOException error) {
    if (error instanceof StreamConstraintsException) {
      return "is nested more than " + Limits.NESTING + " levels deep, or has an overlong value";
    }
    if (error instanceof JsonProcessingException syntax && syntax.getLocation() != null) {
      return "is not valid JSON at line "
          + syntax.getLocation().getLineNr()
          + ", column "
          + syntax.getLocation().getColumnNr();
    }
    return "is not valid JSON";
  }

  private static @Nullable Object read(JsonParser parser) throws IOException {
    switch (parser.currentToken()) {
      case START_OBJECT -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String name = parser.currentName();
          parser.nextToken();
          // A repeated name takes its last place, which decides between names that differ in case.
          members.remove(name);
          members.put(name, read(parser));
        }
        return members;
      }
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(read(parser));
        }
        return items;
      }
      case VALUE_STRING -> {
        return parser.getText();
      }
      case VALUE_TRUE, VALUE_FALSE -> {
        return parser.getBooleanValue();
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> {
        return parser.getNumberValue();
      }
      default -> {
        return null;
      }
    }
  }

  /** This value as Go programs read it: {@link #get} ignores case, at every depth. */
  public Json inAnyCase() {
    return new Json(value, document, member, true);
  }

  /** A field of this object. It is absent, not an error, if missing or null. */
  public Json get(String name) {
    String found = name;
    if (anyCase) {
      for (Object key : object().keySet()) {
        if (name.equalsIgnoreCase(key.toString())) {
          found = key.toString();
        }
      }
    }
    return entry(found);
  }

  /** The same where the keys are data, such as platforms, and so always match exactly. */
  public Json entry(String key) {
    return new Json(object().get(key), document, '"' + key + '"', anyCase);
  }

  public boolean isPresent() {
    return value != null;
  }

  public boolean isString() {
    return value instanceof String;
  }

  public boolean isTrue() {
    return Boolean.TRUE.equals(value);
  }

  public String string() {
    if (value instanceof String text) {
      return text;
    }
    throw wrongType("a string");
  }

  /** The string, unless it is absent or empty. */
  public Optional<String> optionalString() {
    return value == null ? Optional.empty() : Optional.of(string()).filter(text -> !text.isEmpty());
  }

  public long number() {
    if (value instanceof Integer || value instanceof Long) {
      return ((Number) value).longValue();
    }
    throw wrongType("a whole number");
  }

  /** The items of this array; none if it is absent. */
  public List<Json> list() {
    if (value == null) {
      return List.of();
    }
    if (value instanceof List<?> items) {
      return items.stream().map(item -> new Json(item, document, member, anyCase)).toList();
    }
    throw wrongType("an array");
  }

  public <T> List<T> list(Function<Json, T> convert) {
    return list().stream().map(convert).toList();
  }

  /** The members of this object; none if it is absent. */
  public Map<String, Json> members() {
    Map<String, Json> members = new LinkedHashMap<>();
    object().keySet().forEach(name -> members.put(name.toString(), entry(name.toString())));
    return members;
  }

  @Nullable Object value() {
    return value;
  }

  private Map<?, ?> object() {
    if (value == null) {
      return Map.of();
    }
    if (value instanceof Map<?, ?> members) {
      return members;
    }
    throw wrongType("an object");
  }

  private Failure wrongType(String wanted) {
    return new Failure(document + " is malformed: " + member + " must be " + wanted + ".");
  }
}
