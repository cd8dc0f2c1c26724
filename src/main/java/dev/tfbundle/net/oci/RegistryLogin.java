package dev.tfbundle.net.oci;

import dev.tfbundle.support.SecretMasker;
import java.util.Optional;
import java.util.stream.Stream;
import okio.ByteString;

/** What the user has for a registry. A part that is not there is empty. */
record RegistryLogin(String user, String password, String identityToken, String accessToken) {
  static final RegistryLogin NONE = new RegistryLogin("", "", "", "");

  RegistryLogin {
    Stream.of(password, identityToken, accessToken).forEach(SecretMasker::register);
  }

  Optional<String> basic() {
    if (password.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "Basic " + SecretMasker.register(ByteString.encodeUtf8(user + ":" + password).base64()));
  }

  boolean isEmpty() {
    return (password + identityToken + accessToken).isEmpty();
  }

  @Override
  public String toString() {
    return "a login";
  }
}
