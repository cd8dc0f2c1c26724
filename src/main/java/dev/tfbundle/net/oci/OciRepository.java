package dev.tfbundle.net.oci;

import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** A repository in an OCI registry. {@code host} may have a port. */
public record OciRepository(String host, String name) {
  private static final Pattern HOST =
      Pattern.compile("(?:[A-Za-z0-9._-]+|\\[[0-9A-Fa-f:]+])(?::[0-9]{1,5})?");
  private static final Pattern PART = Pattern.compile("[a-z0-9]+(?:(?:\\.|__?|-+)[a-z0-9]+)*");
  private static final int LONGEST_NAME = 255;

  public OciRepository {
    HttpUrl url = HOST.matcher(host).matches() ? HttpUrl.parse("https://" + host) : null;
    if (url == null) {
      // It is not quoted, since it may hold a password.
      throw new Failure(
          "An OCI address must start with HOST or HOST:PORT, with no user or password.");
    }
    host = Urls.authority(url);
    if (name.length() > LONGEST_NAME
        || !Stream.of(name.split("/", -1)).allMatch(PART.asMatchPredicate())) {
      throw new Failure(
          MessageText.quote(name)
              + " is not the name of an OCI repository. Use lower-case letters and digits, joined"
              + " by \".\", \"_\", \"-\" or \"/\", with no tag or digest.");
    }
  }

  /** Parses {@code HOST/a/b}. */
  public static OciRepository parse(String text) {
    int slash = text.indexOf('/');
    if (slash < 0) {
      throw new Failure("An OCI address needs a repository after its host: HOST/NAME.");
    }
    return new OciRepository(text.substring(0, slash), text.substring(slash + 1));
  }

  /** Docker Hub is named by one host, and answers at another. */
  String apiHost() {
    return host.equals("docker.io") ? "registry-1.docker.io" : host;
  }

  boolean serves(HttpUrl url) {
    return url.isHttps() && Urls.authority(url).equals(apiHost());
  }

  @Override
  public String toString() {
    return host + "/" + name;
  }
}
