package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Chooses a proxy from the environment, by the rules that Terraform follows. */
final class EnvironmentProxySelector extends ProxySelector implements okhttp3.Authenticator {
  private static final int SOCKS_PORT = 1080;
  private static final Pattern IPV4 = Pattern.compile("[0-9]{1,3}(\\.[0-9]{1,3}){3}");
  private static final Pattern EXCEPTION = Pattern.compile("(?:\\[(.+)]|([^:]+))(?::([0-9]+))?");

  /** A proxy, and whether it speaks SOCKS. */
  record Setting(HttpUrl url, boolean socks) {}

  private final Environment environment;

  EnvironmentProxySelector(Environment environment) {
    this.environment = environment;
  }

  Optional<Setting> settingFor(HttpUrl target) {
    String variable = target.isHttps() ? "HTTPS_PROXY" : "HTTP_PROXY";
    return environment
        .get(variable, variable.toLowerCase(Locale.ROOT))
        .filter(unused -> !bypasses(target))
        .map(value -> parse(variable, value.strip()));
  }

  private static Setting parse(String variable, String value) {
    int end = value.indexOf("://");
    String scheme = end < 0 ? "http" : value.substring(0, end).toLowerCase(Locale.ROOT);
    HttpUrl url = HttpUrl.parse("http://" + (end < 0 ? value : value.substring(end + 3)));
    // The value is never quoted, since it may hold a password.
    if (url != null
        && !url.encodedPath().equals("/")
        && !value.substring(end < 0 ? 0 : end + 3).matches("(?s).*[/?#].*@.*")) {
      throw new Failure(
          variable
              + (url.encodedPath().matches("(?i).*\\.(pac|dat)")
                  ? " names a proxy auto-config script, which is not read. Set it to the proxy that"
                      + " the script names, such as http://proxy:3128."
                  : " has a path, so it is a repository's URL and not a proxy's. Unset it, and pass"
                      + " a provider mirror's URL with -net-mirror, or a release server's with"
                      + " -core-url."));
    }
    if (url == null
        || !url.encodedPath().equals("/")
        || url.query() != null
        || url.fragment() != null) {
      throw new Failure(
          variable
              + " is not a URL such as http://user:password@proxy:3128. Write characters like / # ?"
              + " in the password as %2F %23 %3F.");
    }
    boolean socks = scheme.matches("socks5h?");
    if (!(scheme.equals("http") || (socks && url.username().isEmpty()))) {
      throw new Failure(
          variable
              + " must name an http:// proxy, or a socks5:// proxy with no password. HTTPS sites go"
              + " through an http:// proxy too.");
    }
    boolean statesPort = value.matches(".*:[0-9]+/?");
    return new Setting(
        socks && !statesPort ? url.newBuilder().port(SOCKS_PORT).build() : url, socks);
  }

  private boolean bypasses(HttpUrl target) {
    if (target.host().equals("localhost")
        || address(target.host()).filter(InetAddress::isLoopbackAddress).isPresent()) {
      return true;
    }
    return environment.get("NO_PROXY", "no_proxy").stream()
        .flatMap(list -> Stream.of(list.toLowerCase(Locale.ROOT).split("[,\\s]+", -1)))
        .anyMatch(rule -> matches(rule, target));
  }

  private static boolean matches(String rule, HttpUrl target) {
    Optional<InetAddress> address = address(target.host());
    if (rule.equals("*")) {
      return true;
    }
    if (rule.matches(".+/[0-9]{1,3}")) {
      int slash = rule.lastIndexOf('/');
      return address.isPresent()
          && address(rule.substring(0, slash))
              .filter(
                  network ->
                      inNetwork(
                          address.get(), network, Integer.parseInt(rule.substring(slash + 1))))
              .isPresent();
    }
    Matcher parts = EXCEPTION.matcher(rule);
    if (!parts.matches()) {
      return address.isPresent() && address.equals(address(rule));
    }
    if (parts.group(3) != null && !parts.group(3).equals(Integer.toString(target.port()))) {
      return false;
    }
    String host =
        (parts.group(1) != null ? parts.group(1) : parts.group(2)).replaceFirst("^\\*\\.", ".");
    if (address.isPresent()) {
      return address.equals(address(host));
    }
    return host.startsWith(".")
        ? target.host().endsWith(host)
        : ("." + target.host()).endsWith("." + host);
  }

  private static boolean inNetwork(InetAddress address, InetAddress network, int prefixBits) {
    int hostBits = address.getAddress().length * 8 - prefixBits;
    return address.getAddress().length == network.getAddress().length
        && hostBits >= 0
        && new BigInteger(1, address.getAddress())
            .shiftRight(hostBits)
            .equals(new BigInteger(1, network.getAddress()).shiftRight(hostBits));
  }

  /** The address, if the host is written as one. No name is looked up. */
  private static Optional<InetAddress> address(String host) {
    boolean ipv4 =
        IPV4.matcher(host).matches()
            && Stream.of(host.split("\\.", -1)).allMatch(part -> Integer.parseInt(part) < 256);
    try {
      return ipv4 || host.contains(":")
          ? Optional.of(InetAddress.getAllByName(ipv4 ? host : "[" + host + "]")[0])
          : Optional.empty();
    } catch (UnknownHostException notAnAddress) {
      return Optional.empty();
    }
  }

  @Override
  public List<Proxy> select(URI uri) {
    Setting proxy = Optional.ofNullable(HttpUrl.get(uri)).flatMap(this::settingFor).orElse(null);
    if (proxy == null) {
      return List.of(Proxy.NO_PROXY);
    }
    String host = proxy.url.host();
    int port = proxy.url.port();
    return List.of(
        proxy.socks
            ? new Proxy(Proxy.Type.SOCKS, new InetSocketAddress(host, port))
            : new Proxy(Proxy.Type.HTTP, InetSocketAddress.createUnresolved(host, port)));
  }

  @Override
  public void connectFailed(URI uri, SocketAddress address, IOException cause) {
    // There is no second proxy to fall back to; the caller reports the failure.
  }

  @Override
  public @Nullable Request authenticate(okhttp3.@Nullable Route route, Response challenge) {
    Request request = challenge.request();
    HttpUrl proxy =
        settingFor(route == null ? request.url() : route.address().url())
            .map(Setting::url)
            .orElse(null);
    if (proxy == null
        || proxy.username().isEmpty()
        || request.header("Proxy-Authorization") != null) {
      return null;
    }
    return request
        .newBuilder()
        .header("Proxy-Authorization", Urls.basic(proxy.username(), proxy.password()))
        .build();
  }
}
