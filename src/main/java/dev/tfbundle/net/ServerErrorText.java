package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Response;
import okio.ByteString;

/** A server's own words for a refusal, as one short line of text. */
public final class ServerErrorText {
  private static final int READ_BYTES = 16 << 10;
  private static final List<String> JSON_MEMBERS =
      List.of("errors", "error", "message", "detail", "title");
  private static final Pattern HEADLINE =
      Pattern.compile("(?is)<(message|title|h1)(?:\\s[^>]{0,200})?>([^<]+)</\\1>");

  /**
   * The usual texts, such as "Request Entity Too Large" or "Not found", say no more than the code.
   */
  private static final Pattern USUAL_STATUS_TEXT =
      Pattern.compile("\\S*( \\S+)?|[A-Z]\\S*( [A-Z]\\S*){0,5}");

  private ServerErrorText() {}

  /** Nexus gives its reason there, and nowhere else. */
  static boolean isInStatusLine(HttpResponse reply) {
    return !USUAL_STATUS_TEXT.matcher(reply.statusText().strip()).matches();
  }

  /** The status, then the reason in quotes if the server gives one. */
  public static String withStatus(HttpResponse reply) {
    return reply.status()
        + of(reply).map(reason -> " (" + MessageText.quote(reason) + ")").orElse("");
  }

  /** The start of a response, which is closed. A body that cannot be read counts as empty. */
  static HttpResponse startOf(Response response) {
    ByteString body;
    try (response) {
      body = response.peekBody(READ_BYTES).byteString();
    } catch (IOException cut) {
      body = ByteString.EMPTY;
    }
    return new HttpResponse(
        response.request().url(), response.code(), response.message(), response.headers(), body);
  }

  static Optional<String> of(HttpResponse reply) {
    String body =
        isInStatusLine(reply)
            ? reply.statusText()
            : reply.body().substring(0, Math.min(reply.body().size(), READ_BYTES)).utf8().strip();
    if (body.indexOf('\0') >= 0) {
      return Optional.empty();
    }
    String text =
        body.startsWith("{") ? fromJson(body) : body.startsWith("<") ? fromMarkup(body) : body;
    // A server may repeat the request, and the query of a signed link is a secret.
    String line =
        SecretMasker.scrub(text)
            .replaceAll("\\?[^\\s=]{1,100}=\\S*", "?***")
            .replaceAll("[\\s\\p{Cc}\\p{Cf}]+", " ")
            .strip();
    return Optional.of(line).filter(words -> !words.isEmpty());
  }

  private static String fromJson(String body) {
    try {
      return wordsIn(Json.parse(body, "The reply"));
    } catch (Failure otherShape) {
      return body;
    }
  }

  private static String wordsIn(Json value) {
    if (value.isString()) {
      return value.string();
    }
    for (String name : JSON_MEMBERS) {
      Json member = value.get(name);
      if (member.isPresent()) {
        return name.equals("errors")
            ? String.join("; ", member.list(ServerErrorText::wordsIn))
            : wordsIn(member);
      }
    }
    return "";
  }

  private static String fromMarkup(String body) {
    Matcher headline = HEADLINE.matcher(body);
    return headline.find()
        ? headline.group(2)
        : body.replaceAll("(?is)<(script|style)\\b.*?(</\\1>|\\z)|<[^>]*>?", " ");
  }
}
