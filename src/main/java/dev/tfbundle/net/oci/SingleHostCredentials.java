package dev.tfbundle.net.oci;

import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.Urls;
import java.util.Optional;
import java.util.function.Supplier;
import okhttp3.HttpUrl;

/** An Authorization header that goes to one host and port alone. */
record SingleHostCredentials(String host, Supplier<Optional<String>> header, String registry)
    implements RequestCredentials {
  @Override
  public Optional<String> authorization(HttpUrl first, HttpUrl hop) {
    return hop.isHttps() && Urls.authority(hop).equals(host) ? header.get() : Optional.empty();
  }

  @Override
  public String advice(HttpUrl hop) {
    return "Run \"docker login "
        + registry
        + "\" or \"podman login "
        + registry
        + "\" with an account that has access, or add an oci_credentials block to your CLI config.";
  }
}
