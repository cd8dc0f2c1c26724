package dev.tfbundle.net.oci;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import okio.ByteString;

/** Finds a repository's login. The longest matching address wins, and then the earliest file. */
final class RegistryLoginFinder {
  /** An empty {@code prefix} matches every repository. */
  private record Entry(String prefix, Supplier<RegistryLogin> login) {
    boolean covers(OciRepository repository) {
      return prefix.isEmpty() || (repository + "/").startsWith(prefix + "/");
    }
  }

  private final Environment environment;
  private final Reporter reporter;
  private final DockerCredentialHelpers helpers;
  private final dev.tfbundle.support.Memo<String, List<Entry>> byHost =
      new dev.tfbundle.support.Memo<>();

  RegistryLoginFinder(Environment environment, Reporter reporter) {
    this.environment = environment;
    this.reporter = reporter;
    this.helpers = new DockerCredentialHelpers(environment, reporter);
  }

  RegistryLogin find(OciRepository repository) {
    for (Entry entry : byHost.get(repository.host(), () -> entries(repository.host()))) {
      RegistryLogin login = entry.covers(repository) ? entry.login.get() : RegistryLogin.NONE;
      if (!login.isEmpty()) {
        return login;
      }
    }
    return RegistryLogin.NONE;
  }

  private List<Entry> entries(String host) {
    List<Entry> entries = new ArrayList<>();
    for (BodyItem block : CliConfig.load(environment, Tool.OPENTOFU, reporter).ociCredentials()) {
      entries.add(new Entry(prefix(block.key()), () -> fromBlock(block, host)));
    }
    for (Path file : files()) {
      String text = Files.isRegularFile(file) ? TextDecoder.read(file, Limits.DOCUMENT_BYTES) : "";
      if (!text.isBlank()) {
        addFile(Json.parse(text, file.toString()).inAnyCase(), file, host, entries);
      }
    }
    entries.sort(Comparator.comparingInt(entry -> -entry.prefix.length()));
    return entries;
  }

  private List<Path> files() {
    List<Path> files = new ArrayList<>();
    environment.path("REGISTRY_AUTH_FILE").ifPresent(files::add);
    environment
        .path("XDG_RUNTIME_DIR")
        .ifPresent(base -> files.add(base.resolve("containers/auth.json")));
    files.add(
        environment
            .path("XDG_CONFIG_HOME")
            .orElse(environment.home().resolve(".config"))
            .resolve("containers/auth.json"));
    files.add(
        environment
            .path("DOCKER_CONFIG")
            .orElse(environment.home().resolve(".docker"))
            .resolve("config.json"));
    return files;
  }

  private void addFile(Json config, Path file, String host, List<Entry> entries) {
    String server = host.equals("docker.io") ? "https://index.docker.io/v1/" : host;
    for (Map.Entry<String, Json> helper : config.get("credHelpers").members().entrySet()) {
      entries.add(
          new Entry(
              prefix(helper.getKey()), () -> helpers.ask(helper.getValue().string(), server)));
    }
    for (Map.Entry<String, Json> auth : config.get("auths").members().entrySet()) {
      entries.add(new Entry(prefix(auth.getKey()), () -> fromAuth(auth.getValue(), file)));
    }
    entries.add(new Entry("", () -> helpers.ask(text(config, "credsStore"), server)));
  }

  /** Older files have a URL as the key, whose path is the API's and not a repository's. */
  private static String prefix(String key) {
    // Docker keeps its login for docker.io under index.docker.io.
    String[] parts =
        key.replaceFirst("(?is)^https?://([^/]*).*", "$1").replaceFirst("/$", "").split("/", 2);
    String host =
        parts[0]
            .toLowerCase(Locale.ROOT)
            .replaceFirst(":443$", "")
            .replaceFirst("^index\\.(?=docker\\.io$)", "");
    // A key with no host must not come to match every registry.
    return (host.isEmpty() ? "/" : host) + (parts.length > 1 ? "/" + parts[1] : "");
  }

  private static RegistryLogin fromAuth(Json entry, Path file) {
    String encoded = SecretMasker.register(text(entry, "auth"));
    String[] pair = {text(entry, "username"), text(entry, "password")};
    if (!encoded.isEmpty()) {
      ByteString decoded = ByteString.decodeBase64(encoded);
      pair = (decoded == null ? "" : decoded.utf8()).split(":", 2);
    }
    if (pair.length != 2) {
      throw new Failure(
          "An \"auth\" in "
              + file
              + " is not USER:PASSWORD in Base64. Log in to the registry again.");
    }
    if (encoded.isEmpty() && String.join("", pair).indexOf(TextDecoder.UNDECODABLE) >= 0) {
      throw new Failure("A login in " + file + " is not valid UTF-8. Save the file as UTF-8.");
    }
    // A value made with echo ends in a line break.
    return new RegistryLogin(
        pair[0],
        pair[1].replaceFirst("\\r?\\n\\z", ""),
        text(entry, "identitytoken"),
        text(entry, "registrytoken"));
  }

  private RegistryLogin fromBlock(BodyItem block, String host) {
    String helper = setting(block, "docker_credentials_helper");
    return helper.isEmpty()
        ? new RegistryLogin(
            setting(block, "username"),
            setting(block, "password"),
            setting(block, "refresh_token"),
            setting(block, "access_token"))
        : helpers.ask(helper, host);
  }

  private static String setting(BodyItem block, String name) {
    return block.child(name).map(BodyItem::string).orElse("");
  }

  private static String text(Json object, String name) {
    return object.get(name).optionalString().orElse("");
  }
}
