package dev.tfbundle.upload.enterprise;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.ServerErrorText;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Hostname;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.Request;
import okhttp3.RequestBody;
import okio.BufferedSink;

/** The admin API's calls for Terraform versions. */
final class EnterpriseAdminApi {
  /** A version that the server has, by architecture. */
  record Registered(String id, SortedMap<String, EnterpriseArchitecture> architectures) {}

  /** OkHttp would otherwise repeat a write whose reply was lost. */
  private static final class SentOnce extends RequestBody {
    private final byte[] json;

    SentOnce(byte[] json) {
      this.json = json;
    }

    @Override
    public MediaType contentType() {
      return MediaType.get(EnterprisePublisher.MEDIA_TYPE);
    }

    @Override
    public long contentLength() {
      return json.length;
    }

    @Override
    public boolean isOneShot() {
      return true;
    }

    @Override
    public void writeTo(BufferedSink sink) throws IOException {
      sink.write(json);
    }
  }

  private static final int MOST_PAGES = 1000;

  private final Http http;
  private final RequestCredentials access;
  private final HttpUrl collection;

  EnterpriseAdminApi(Http http, Hostname host, RequestCredentials access) {
    this.http = http;
    this.access = access;
    this.collection = Urls.parse("https://" + host.ascii() + "/api/v2/admin/terraform-versions");
  }

  HttpUrl url(Optional<Registered> existing) {
    return existing.map(version -> Urls.append(collection, version.id)).orElse(collection);
  }

  Optional<Registered> find(String name) {
    long page = 1;
    for (int fetched = 0; fetched < MOST_PAGES; fetched++) {
      HttpUrl url =
          collection
              .newBuilder()
              .addQueryParameter("filter[version]", name)
              .addQueryParameter("page[number]", Long.toString(page))
              .addQueryParameter("page[size]", "100")
              .build();
      Json reply = call(new Request.Builder().url(url));
      // A server may ignore the filter.
      Optional<Json> match =
          reply.get("data").list().stream()
              .filter(version -> version.get("attributes").get("version").string().equals(name))
              .findFirst();
      Json next = reply.get("meta").get("pagination").get("next-page");
      if (match.isPresent() || !next.isPresent() || next.number() <= page) {
        return match.map(EnterpriseAdminApi::registered);
      }
      page = next.number();
    }
    throw new Failure(
        Urls.show(collection) + " lists more than " + MOST_PAGES + " pages of versions.");
  }

  Registered send(String method, HttpUrl url, Object body) {
    return registered(
        call(new Request.Builder().url(url).method(method, new SentOnce(JsonWriter.compact(body))))
            .get("data"));
  }

  private static Registered registered(Json version) {
    Json attributes = version.get("attributes");
    SortedMap<String, EnterpriseArchitecture> architectures = new TreeMap<>();
    attributes
        .get("url")
        .optionalString()
        .ifPresent(url -> architectures.put("amd64", architecture("amd64", attributes)));
    attributes
        .get("archs")
        .list()
        .forEach(
            each ->
                architectures.put(
                    each.get("arch").string(), architecture(each.get("arch").string(), each)));
    return new Registered(version.get("id").string(), architectures);
  }

  private static EnterpriseArchitecture architecture(String arch, Json json) {
    return new EnterpriseArchitecture(
        arch,
        json.get("url").string(),
        json.get("sha").optionalString().orElse("").toLowerCase(Locale.ROOT));
  }

  private Json call(Request.Builder request) {
    HttpResponse reply =
        http.send(
            request
                .header("Accept", EnterprisePublisher.MEDIA_TYPE)
                .header("Content-Type", EnterprisePublisher.MEDIA_TYPE)
                .build(),
            access,
            Limits.DOCUMENT_BYTES);
    if (reply.status() / 100 == 2) {
      return reply.json();
    }
    String meaning =
        switch (reply.status()) {
          case 401 -> "The token was refused. " + access.advice(collection, reply.url());
          case 403 ->
              (reply.body().size() == 0 ? "The token was refused. " : "If the token is the cause: ")
                  + access.advice(collection, reply.url());
          case 404 -> "The token is not a site admin's, or this host is not Terraform Enterprise.";
          default -> details(reply);
        };
    boolean detailed = !meaning.isEmpty() && !Set.of(401, 403, 404).contains(reply.status());
    throw new Failure(
        (Urls.show(reply.url())
                + " answered "
                + (detailed ? Integer.toString(reply.status()) : ServerErrorText.withStatus(reply))
                + ". "
                + meaning)
            .strip());
  }

  private static String details(HttpResponse reply) {
    try {
      return reply.json().get("errors").list().stream()
          .map(
              error ->
                  error.isString()
                      ? error.string()
                      : Stream.of("title", "detail")
                          .flatMap(name -> error.get(name).optionalString().stream())
                          .collect(joining(": ")))
          .collect(joining("; "));
    } catch (Failure notJson) {
      return "";
    }
  }
}
