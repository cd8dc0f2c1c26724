package dev.tfbundle.site.library;

import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.util.Map;

/** What a path answers. An index names other resources, so it is published after them. */
public record RouteResource(
    String contentType, Map<String, String> headers, boolean isIndex, Source source) {
  public static final String JSON = "application/json";
  public static final String HTML = "text/html; charset=utf-8";
  public static final String TEXT = "text/plain; charset=utf-8";
  public static final String ZIP = "application/zip";
  public static final String BINARY = "application/octet-stream";

  /** Fails, with nothing given out, if the content is not what the bundle should hold. */
  public interface Source {
    VerifiedContent open() throws IOException;
  }

  public static RouteResource file(String contentType, Source source) {
    return new RouteResource(contentType, Map.of(), false, source);
  }

  public static RouteResource index(String contentType, Source source) {
    return new RouteResource(contentType, Map.of(), true, source);
  }

  public static RouteResource jsonIndex(Object value) {
    return index(JSON, () -> VerifiedContent.of(JsonWriter.pretty(value)));
  }

  public VerifiedContent open() throws IOException {
    return source.open();
  }
}
