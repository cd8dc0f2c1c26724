package dev.tfbundle.upload.enterprise;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.format.storage.BundleName;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.NetworkSettings;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.TrustedKeys;
import dev.tfbundle.upload.files.FileRepository;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks bundles, then creates or updates their version, or finds that nothing needs doing. */
public final class EnterprisePublisher {
  /** The zips, each with the URL at the same index, and how far to go. */
  public record Order(
      Hostname host,
      List<Path> zips,
      List<String> urls,
      @Nullable String name,
      boolean force,
      boolean dryRun,
      boolean skipUrlCheck,
      boolean upload) {}

  /** The request that registers the version. Its method is empty if the server already has it. */
  public record Outcome(
      String name,
      List<EnterpriseArchitecture> architectures,
      String method,
      String url,
      Map<String, Object> body,
      List<String> uploaded) {}

  public static final String MEDIA_TYPE = "application/vnd.api+json";

  private static final String TOKEN_VARIABLE = "TFE_TOKEN";

  private final Order order;
  private final Http http;
  private final SignatureVerifier signatureVerifier;
  private final Reporter reporter;
  private final FileRepository files;
  private final Map<Path, EnterpriseArchitecture> byZip = new LinkedHashMap<>();

  private EnterprisePublisher(
      Order order,
      Http http,
      FileRepository files,
      SignatureVerifier signatureVerifier,
      Reporter reporter) {
    this.files = files;
    this.order = order;
    this.http = http;
    this.signatureVerifier = signatureVerifier;
    this.reporter = reporter;
  }

  public static Outcome publish(
      Order order, Environment environment, TrustedKeys trustedKeys, Reporter reporter) {
    CliConfig config = CliConfig.load(environment, Tool.TERRAFORM, reporter);
    HostTokenFinder credentials = new HostTokenFinder(environment, config, reporter);
    Optional<String> token =
        environment
            .get(TOKEN_VARIABLE)
            .map(String::strip)
            .or(() -> credentials.tokenFor(order.host));
    String advice =
        "Put a site admin's token in "
            + TOKEN_VARIABLE
            + ", or run \"terraform login "
            + order.host
            + "\" as one.";
    if (token.isEmpty() && !order.dryRun) {
      throw new Failure("There is no token for " + order.host + ". " + advice);
    }
    try (Http http =
        new Http(environment, NetworkSettings.from(environment, config, false), reporter)) {
      return new EnterprisePublisher(
              order,
              http,
              new FileRepository(http, credentials, reporter),
              new SignatureVerifier(trustedKeys, reporter),
              reporter)
          .run(
              new EnterpriseAdminApi(http, order.host, RequestCredentials.bearer(token, advice)),
              token.isPresent());
    }
  }

  private Outcome run(EnterpriseAdminApi api, boolean hasToken) {
    if (order.upload && Set.copyOf(order.urls).size() < order.urls.size()) {
      throw new Failure("Two zips would be uploaded to one -url. Give each its own.");
    }
    String name = versionName();
    SortedMap<String, EnterpriseArchitecture> wanted = checkZips(name);
    if (!hasToken) {
      reporter.warn("With no token, the server was not asked whether it already has this version.");
    }
    Optional<EnterpriseAdminApi.Registered> existing = hasToken ? api.find(name) : Optional.empty();
    SortedMap<String, EnterpriseArchitecture> before =
        existing.map(EnterpriseAdminApi.Registered::architectures).orElseGet(TreeMap::new);
    SortedMap<String, EnterpriseArchitecture> after = new TreeMap<>(before);
    for (EnterpriseArchitecture architecture : wanted.values()) {
      EnterpriseArchitecture replaced = after.put(architecture.arch(), architecture);
      if (replaced != null && !replaced.sha256().equals(architecture.sha256()) && !order.force) {
        throw new Failure(
            "Version "
                + name
                + " is already registered for "
                + replaced.arch()
                + " with other content (SHA-256 "
                + replaced.sha256()
                + "). Choose another -name, or replace it with -force.");
      }
    }
    List<String> uploaded = order.upload ? upload(name) : List.of();
    String method = after.equals(before) ? "" : existing.isPresent() ? "PATCH" : "POST";
    Map<String, Object> body = body(name, after, existing);
    if (!method.isEmpty() && !order.dryRun) {
      Set<String> kept = api.send(method, api.url(existing), body).architectures().keySet();
      if (!kept.containsAll(wanted.keySet())) {
        reporter.warn(
            "The server kept only "
                + MessageText.list(kept)
                + ". Older releases of Enterprise know only amd64.");
      }
    }
    return new Outcome(
        name, List.copyOf(after.values()), method, Urls.show(api.url(existing)), body, uploaded);
  }

  /** Returns the URLs that did not hold their zips yet. */
  private List<String> upload(String name) {
    EnterpriseZipUpload upload = new EnterpriseZipUpload(files, order.force);
    try (WorkerPool workers = new WorkerPool(byZip.size())) {
      Map<Map.Entry<Path, EnterpriseArchitecture>, Boolean> needed =
          workers.map(byZip.entrySet(), zip -> upload.isNeeded(zip.getKey(), zip.getValue()));
      if (!order.dryRun) {
        workers.forEach(
            needed.keySet(),
            zip ->
                send(upload, name, zip.getKey(), zip.getValue(), needed.getOrDefault(zip, true)));
      }
      needed.values().removeIf(isNeeded -> !isNeeded);
      return needed.keySet().stream()
          .map(zip -> Urls.show(Urls.parse(zip.getValue().url())))
          .toList();
    }
  }

  private void send(
      EnterpriseZipUpload upload,
      String name,
      Path zip,
      EnterpriseArchitecture target,
      boolean isNeeded)
      throws IOException {
    long size = upload.send(zip, target, isNeeded);
    // The agents have no upload credentials, so the URL is read as they would read it.
    if (!order.skipUrlCheck) {
      new EnterpriseZipCheck(name, true, http, signatureVerifier, reporter)
          .requireServed(Urls.parse(target.url()), size, new Sha256(target.sha256()));
    }
  }

  private String versionName() {
    Set<Optional<String>> inFileNames =
        order.zips.stream()
            .map(zip -> BundleName.versionNameIn(Disk.name(zip)))
            .collect(Collectors.toSet());
    Optional<String> common =
        inFileNames.size() == 1 ? inFileNames.iterator().next() : Optional.empty();
    String name = order.name != null ? order.name : common.orElse(null);
    if (name == null) {
      throw new Failure(
          "The file names do not give one version name. Pass one, such as"
              + " -name=1.11.4-bundle2026122006.");
    }
    if (!name.matches("[0-9]+\\.[0-9]+\\.[0-9]+(-[0-9A-Za-z.-]+)?")) {
      throw new Failure(
          MessageText.quote(name) + " is not a version name. Write N.N.N or N.N.N-bundleNAME.");
    }
    return name;
  }

  private SortedMap<String, EnterpriseArchitecture> checkZips(String name) {
    SortedMap<String, EnterpriseArchitecture> architectures = new TreeMap<>();
    Problems problems = new Problems();
    EnterpriseZipCheck check =
        new EnterpriseZipCheck(
            name, !order.skipUrlCheck && !order.upload, http, signatureVerifier, reporter);
    for (int i = 0; i < order.zips.size(); i++) {
      Path zip = order.zips.get(i);
      String url = order.urls.get(i);
      EnterpriseArchitecture checked = problems.resultOf(() -> check.run(zip, url)).orElse(null);
      if (checked != null) {
        byZip.put(zip, checked);
      }
      if (checked != null && architectures.put(checked.arch(), checked) != null) {
        problems.add("Two zips are for " + checked.arch() + ". Give one for each architecture.");
      }
    }
    problems.throwIfAny();
    return architectures;
  }

  private static Map<String, Object> body(
      String name,
      SortedMap<String, EnterpriseArchitecture> architectures,
      Optional<EnterpriseAdminApi.Registered> existing) {
    // An update leaves alone what an admin may have set since, such as "enabled".
    Map<String, Object> attributes =
        existing.isPresent()
            ? object()
            : object("version", name, "official", false, "enabled", true, "beta", false);
    // Older servers read only the top-level pair, which means amd64.
    Optional.ofNullable(architectures.get("amd64"))
        .ifPresent(amd64 -> attributes.putAll(object("url", amd64.url(), "sha", amd64.sha256())));
    attributes.put(
        "archs",
        architectures.values().stream()
            .map(
                each ->
                    object(
                        "url",
                        each.url(),
                        "sha",
                        each.sha256(),
                        "os",
                        "linux",
                        "arch",
                        each.arch()))
            .toList());
    return object(
        "data",
        object(
            "type",
            "terraform-versions",
            "id",
            existing.map(EnterpriseAdminApi.Registered::id).orElse(null),
            "attributes",
            attributes));
  }
}
