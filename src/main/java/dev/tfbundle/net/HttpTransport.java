package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.UnreachableFailure;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * Makes one attempt at a request. Redirects are followed here, to decide credentials hop by hop.
 */
final class HttpTransport {
  private static final int MOST_REDIRECTS = 10;

  private final Environment environment;
  private final NetworkSettings settings;
  private final Reporter reporter;
  private final EnvironmentProxySelector proxies;
  private @Nullable OkHttpClient client;

  HttpTransport(Environment environment, NetworkSettings settings, Reporter reporter) {
    this.environment = environment;
    this.settings = settings;
    this.reporter = reporter;
    this.proxies = new EnvironmentProxySelector(environment);
  }

  /** An {@link IOException} is worth retrying; a {@link Failure} is not. */
  Response open(Request request, RequestCredentials access, boolean hasDeadline)
      throws IOException {
    if (settings.offline()) {
      throw new Failure("-offline forbids the request to " + Urls.show(request.url()) + ".");
    }
    HttpUrl hop = request.url();
    for (int redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      Response response = exchange(request, hop, access, hasDeadline);
      int status = response.code();
      String location = response.header("Location");
      boolean safeToRepeat = isRepeatable(request);
      if (RetryPolicy.isRateLimit(response) || (status >= 500 && status != 501 && safeToRepeat)) {
        throw new RetryPolicy.Busy(request.url(), response);
      }
      if (!response.isRedirect() || location == null || request.body() != null) {
        return response;
      }
      response.close();
      hop = Urls.resolve(hop, location);
    }
    throw new Failure(
        Urls.show(request.url()) + " redirects more than " + MOST_REDIRECTS + " times.");
  }

  private static boolean isRepeatable(Request request) {
    return request.body() == null || request.body() instanceof UploadBody;
  }

  private Response exchange(
      Request request, HttpUrl hop, RequestCredentials access, boolean hasDeadline)
      throws IOException {
    Optional<EnvironmentProxySelector.Setting> proxy = proxies.settingFor(hop);
    // Over plain HTTP a proxy is sent the whole URL, with any password in it.
    HttpUrl sent = hop.isHttps() ? hop : hop.newBuilder().username("").password("").build();
    Request.Builder builder = request.newBuilder().url(sent).header("User-Agent", Http.USER_AGENT);
    if (hop.isHttps()) {
      access
          .authorization(request.url(), hop)
          .ifPresent(value -> builder.header("Authorization", value));
    }
    if (!isRepeatable(
        request)) { // A write is never repeated, so it must not take a connection that the server
      // has closed.
      client().connectionPool().evictAll();
    }
    Call call = client().newCall(builder.build());
    if (hasDeadline) {
      // A stall is caught sooner, by the read timeout; this ends a reply that only drips.
      call.timeout().timeout(settings.timeout().toSeconds() * 4, TimeUnit.SECONDS);
    }
    try {
      Response response = call.execute();
      reporter.trace(
          request.method()
              + " "
              + Urls.show(hop)
              + " -> "
              + response.code()
              + " ("
              + response.protocol()
              + ")");
      return response;
    } catch (IOException e) {
      Optional<Failure> tlsFault = TlsErrorExplainer.explain(hop, e);
      if (tlsFault.isPresent()) {
        throw tlsFault.get();
      }
      if (proxy.isPresent() && Failure.reason(e).endsWith("CONNECT: 403")) {
        throw new UnreachableFailure(
            "Cannot reach "
                + describe(hop)
                + ": the proxy answered 403. Have the host let through, or name it in NO_PROXY.",
            e);
      }
      if (proxy.isPresent()
          && Failure.reason(e).matches(".*(authenticate with proxy|CONNECT: 401).*")) {
        throw proxyRefusal(hop);
      }
      if (!isRepeatable(request)) {
        throw new Failure(
            "The "
                + request.method()
                + " to "
                + describe(hop)
                + " got no reply: "
                + Failure.reason(e)
                + ". It may or may not have taken effect; run the command again.",
            e);
      }
      throw e;
    }
  }

  /** Names the target, and the proxy if one is in the way. */
  String describe(HttpUrl url) {
    return Urls.show(url)
        + proxies
            .settingFor(url)
            .map(proxy -> " through the proxy " + Urls.authority(proxy.url()))
            .orElse("");
  }

  private Failure proxyRefusal(HttpUrl url) {
    return new Failure(
        "Cannot reach "
            + describe(url)
            + ": the proxy wants a valid user name and password. Set "
            + (url.isHttps() ? "HTTPS_PROXY" : "HTTP_PROXY")
            + " to a URL with USER:PASSWORD@ before the host.");
  }

  /** Words a status that the caller cannot use. */
  Failure refusal(HttpUrl first, HttpResponse reply, RequestCredentials access) {
    return reply.status() == 407
        ? proxyRefusal(reply.url())
        : HttpErrorMessages.of(first, reply, access);
  }

  private synchronized OkHttpClient client() {
    if (client == null) {
      CompositeTrustManager authorities = new CompositeTrustManager(environment, reporter);
      client =
          new OkHttpClient.Builder()
              .sslSocketFactory(tls(authorities).getSocketFactory(), authorities)
              // HTTP/2 puts all downloads on one connection and buffers 16 MiB for each. The
              // switch is there so that the benchmark can keep measuring it.
              .protocols(
                  Boolean.getBoolean("bundle.http2")
                      ? List.of(Protocol.HTTP_2, Protocol.HTTP_1_1)
                      : List.of(Protocol.HTTP_1_1))
              .connectionPool(new ConnectionPool(64, 1, TimeUnit.MINUTES))
              .proxySelector(proxies)
              .proxyAuthenticator(proxies)
              .followRedirects(false)
              .connectTimeout(settings.timeout())
              .readTimeout(settings.timeout())
              .writeTimeout(settings.timeout())
              .build();
    }
    return client;
  }

  private SSLContext tls(CompositeTrustManager authorities) {
    KeyManager[] identity =
        ClientCertificate.of(environment).map(ClientCertificate::keyManagers).orElse(null);
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity, new TrustManager[] {authorities}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  synchronized void close() {
    if (client != null) {
      client.connectionPool().evictAll();
    }
  }
}
