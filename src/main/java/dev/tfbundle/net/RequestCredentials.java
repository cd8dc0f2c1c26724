package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Optional;
import okhttp3.HttpUrl;

/** Decides which credential, if any, goes with each hop of a request. None goes over plain HTTP. */
public interface RequestCredentials {
  /** The Authorization header for {@code hop}, in a request that began at {@code first}. */
  Optional<String> authorization(HttpUrl first, HttpUrl hop);

  /** What to do about a 401 or 403 from {@code hop}. */
  String advice(HttpUrl hop);

  /** The same, in a request that began at {@code first}. */
  default String advice(HttpUrl first, HttpUrl hop) {
    return advice(hop);
  }

  /** A token that stays with the host and port that the request began at. */
  static RequestCredentials bearer(Optional<String> token, String advice) {
    if (token.isPresent() && !SecretMasker.register(token.get()).matches("[ -~]*")) {
      throw new Failure("A token holds a line break or a character outside ASCII. " + advice);
    }
    return new RequestCredentials() {
      @Override
      public Optional<String> authorization(HttpUrl first, HttpUrl hop) {
        return token
            .filter(unused -> Urls.authority(first).equals(Urls.authority(hop)))
            .map(value -> "Bearer " + value);
      }

      @Override
      public String advice(HttpUrl hop) {
        return advice;
      }
    };
  }

  static RequestCredentials tokenOf(Hostname host, HostTokenFinder credentials) {
    return new PerHostTokenCredentials(host, credentials);
  }
}
