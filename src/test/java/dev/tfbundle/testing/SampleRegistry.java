package dev.tfbundle.testing;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.PublisherKey;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The files of a provider registry and a core release site, with real signatures. */
public final class SampleRegistry {
  public static final List<String> PLATFORMS =
      List.of("linux_amd64", "linux_arm64", "darwin_amd64", "darwin_arm64", "windows_amd64");

  private final Map<String, byte[]> files;
  private final Map<String, Map<String, Object>> versions = new HashMap<>();

  /** Publishing adds to {@code files}, by URL path. */
  public SampleRegistry(Map<String, byte[]> files) {
    this.files = files;
    putJson(
        "/.well-known/terraform.json",
        object("providers.v1", "/v1/providers/", "modules.v1", "/v1/modules/"));
  }

  public static TestKey publisher() {
    return TestKey.named("publisher");
  }

  public static TestKey coreKey() {
    return TestKey.named("core");
  }

  /** Publishes ordinary releases of {@code namespace/type}. */
  public void publish(String provider, String... numbers) {
    for (String version : numbers) {
      release(provider, version).publish();
    }
  }

  public Release release(String provider, String version) {
    return new Release(provider, version);
  }

  public static String zipPath(String provider, String version, String platform) {
    return stem(provider, version) + "_" + platform + ".zip";
  }

  public static String sumsPath(String provider, String version) {
    return stem(provider, version) + "_SHA256SUMS";
  }

  public static String downloadPath(String provider, String version, String platform) {
    return "/v1/providers/" + provider + "/" + version + "/download/" + platform.replace('_', '/');
  }

  private static String stem(String provider, String version) {
    return "/files/" + provider.replace("/", "/terraform-provider-") + "_" + version;
  }

  public static byte[] script(String message) {
    return ("#!/bin/sh\necho '" + message + "'\n").getBytes(UTF_8);
  }

  public void publishCore(Tool tool, String version) {
    publishCore(
        tool,
        version,
        coreKey(),
        PLATFORMS,
        platform ->
            Zips.of(
                Zips.file("LICENSE.txt", "A sample.\n"),
                Zips.program(
                    tool + (platform.startsWith("windows") ? ".exe" : ""),
                    script("sample " + tool + " " + version + " " + platform))));
  }

  /** Lays a release out under {@code /releases/} as the tool's own site does. */
  public void publishCore(
      Tool tool,
      String version,
      TestKey key,
      List<String> platforms,
      Function<String, byte[]> zips) {
    boolean terraform = tool == Tool.TERRAFORM;
    String stem =
        "/releases/" + (terraform ? "terraform/" : "v") + version + "/" + tool + "_" + version;
    platforms.forEach(platform -> files.put(stem + "_" + platform + ".zip", zips.apply(platform)));
    sign(
        stem,
        platforms.stream().map(platform -> "_" + platform + ".zip").toList(),
        terraform ? ".sig" : ".gpgsig",
        key);
    Map<String, Object> index =
        versions.computeIfAbsent(tool.toString(), unused -> new LinkedHashMap<>());
    index.put(
        version,
        terraform
            ? object("builds", builds(platforms))
            : object(
                "id",
                version,
                "files",
                platforms.stream()
                    .map(platform -> "tofu_" + version + "_" + platform + ".zip")
                    .toList()));
    putJson(
        terraform ? "/releases/terraform/index.json" : "/releases/tofu/api.json",
        object("versions", terraform ? index : index.values()));
  }

  private void sign(String stem, List<String> suffixes, String signatureSuffix, TestKey key) {
    byte[] sums =
        suffixes.stream()
            .sorted()
            .map(
                suffix ->
                    Sha256.of(files.get(stem + suffix))
                        + "  "
                        + stem.substring(stem.lastIndexOf('/') + 1)
                        + suffix
                        + "\n")
            .collect(joining())
            .getBytes(UTF_8);
    files.put(stem + "_SHA256SUMS", sums);
    files.put(stem + "_SHA256SUMS" + signatureSuffix, key.sign(sums));
  }

  private static List<Map<String, Object>> builds(List<String> platforms) {
    return platforms.stream()
        .map(Platform::parse)
        .map(platform -> object("os", platform.os(), "arch", platform.arch()))
        .toList();
  }

  private void putJson(String path, Object value) {
    files.put(path, JsonWriter.compact(value));
  }

  /** One provider version, ordinary unless told otherwise. */
  public final class Release {
    private final String provider;
    private final String version;
    private List<String> platforms = PLATFORMS;
    private List<String> protocols = List.of("5.0");
    private List<String> warnings = List.of();
    private TestKey signer = publisher();
    private List<PublisherKey> keys = List.of(new PublisherKey(publisher().armor(), ""));
    private Function<String, byte[]> zips =
        platform -> Zips.of(Zips.file("LICENSE", "A sample.\n"), program(platform));

    private Release(String provider, String version) {
      this.provider = provider;
      this.version = version;
    }

    private Zips.Part program(String platform) {
      String name =
          "terraform-provider-"
              + provider.split("/")[1]
              + "_v"
              + version
              + "_x"
              + protocols.get(0).charAt(0)
              + (platform.startsWith("windows") ? ".exe" : "");
      return Zips.program(name, script("sample " + provider + " " + version + " " + platform));
    }

    public Release platforms(String... names) {
      platforms = List.of(names);
      return this;
    }

    public Release protocols(String... names) {
      protocols = List.of(names);
      return this;
    }

    public Release warning(String text) {
      warnings = List.of(text);
      return this;
    }

    public Release signedBy(TestKey key) {
      signer = key;
      return advertising(new PublisherKey(key.armor(), ""));
    }

    public Release advertising(PublisherKey... advertised) {
      keys = List.of(advertised);
      return this;
    }

    /** Adds entries after the program. */
    public Release with(Zips.Part... extras) {
      zips =
          platform ->
              Zips.of(Stream.concat(Stream.of(program(platform)), Stream.of(extras)).toList());
      return this;
    }

    public Release zip(byte[] content) {
      zips = platform -> content;
      return this;
    }

    public void publish() {
      String stem = stem(provider, version);
      platforms.forEach(
          platform -> files.put(zipPath(provider, version, platform), zips.apply(platform)));
      putJson(stem + "_manifest.json", object("version", version));
      sign(
          stem,
          Stream.concat(
                  Stream.of("_manifest.json"),
                  platforms.stream().map(platform -> "_" + platform + ".zip"))
              .toList(),
          ".sig",
          signer);
      for (String name : platforms) {
        String zip = zipPath(provider, version, name);
        Platform platform = Platform.parse(name);
        putJson(
            downloadPath(provider, version, name),
            object(
                "protocols",
                protocols,
                "os",
                platform.os(),
                "arch",
                platform.arch(),
                "filename",
                zip.substring(zip.lastIndexOf('/') + 1),
                "download_url",
                zip,
                "shasums_url",
                stem + "_SHA256SUMS",
                "shasums_signature_url",
                stem + "_SHA256SUMS.sig",
                "shasum",
                Sha256.of(files.get(zip)),
                "signing_keys",
                object(
                    "gpg_public_keys",
                    keys.stream()
                        .map(
                            key ->
                                object(
                                    "ascii_armor",
                                    key.armor(),
                                    "trust_signature",
                                    key.trustSignature()))
                        .toList())));
      }
      Map<String, Object> listed =
          versions.computeIfAbsent(provider, unused -> new LinkedHashMap<>());
      listed.put(
          version,
          object("version", version, "protocols", protocols, "platforms", builds(platforms)));
      putJson(
          "/v1/providers/" + provider + "/versions",
          object("id", provider, "versions", listed.values(), "warnings", warnings));
    }
  }
}
