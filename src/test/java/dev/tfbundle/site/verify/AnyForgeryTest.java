package dev.tfbundle.site.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.routes.BundleSite;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import dev.tfbundle.terraform.trust.KeyRing;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import net.jqwik.api.statistics.Statistics;

/** Whatever is done to a bundle, no command delivers an item that verify finds a problem with. */
class AnyForgeryTest extends ModuleWorkspace {
  private static final byte[] FORGED = SampleRegistry.script("forged");

  /** {@code names} are the ways in which a problem can start when it is about this item. */
  private record Item(
      String kind, String directory, List<String> files, List<String> proofs, List<String> names) {
    boolean isIn(String problem) {
      return Stream.of(files, proofs, names)
              .flatMap(List::stream)
              .anyMatch(name -> problem.startsWith(name + " ") || problem.startsWith(name + ":"))
          || (!directory.isEmpty() && problem.startsWith(directory + "/forged "));
    }
  }

  @BeforeProperty
  void buildBundles() throws IOException {
    root = Files.createTempDirectory("forgery");
    openWorkspace();
    redirectGitHosts();
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/one", "1.0.0");
    commit("net", "v1", "main.tf", "# net\n");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", "# vpc\n"));
    write(
        "app/main.tf",
        requiring("one", "1.0.0")
            + calling("net", "github.com/acme/net?ref=v1")
            + calling("vpc", "acme/vpc/aws", "1.0.0"));
    write("../secret.key", TestKey.named("builder").secretKey("open sesame"));
    write("../builder.asc", TestKey.named("builder").armor());
    variables.put("BUNDLE_SIGN_PASSPHRASE", "open sesame");
    for (String layout : List.of("packed", "unpacked")) {
      packageDirectory(
              "app",
              "-core-version=1.11.4",
              "-layout=" + layout,
              "-output=" + layout + "-false.zip")
          .succeeds();
      packageDirectory(
              "app",
              "-core-version=1.11.4",
              "-layout=" + layout,
              "-output=" + layout + "-true.zip",
              "-sign-key=../secret.key")
          .succeeds();
    }
    server.on(
        "/store/.*",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          TestServer.reply(exchange, exchange.getRequestMethod().equals("PUT") ? 201 : 404, "");
        });
  }

  @AfterProperty
  void tidyUp() throws IOException {
    closeWorkspace();
    Disk.delete(root);
  }

  @Property(
      seed = "20261221",
      tries = 80,
      shrinking = ShrinkingMode.OFF,
      edgeCases = EdgeCasesMode.NONE)
  void noCommandDeliversWhatVerifyRefuses(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    boolean signed = random.nextInt(3) == 0;
    Path original =
        work.resolve((random.nextInt(4) == 0 ? "packed-" : "unpacked-") + signed + ".zip");
    List<Item> items = itemsOf(BundleFiles.readManifest(original));
    Forgery forgery =
        new Forgery(
            original,
            pick(
                random,
                List.of(
                    Forgery.Repair.NONE,
                    Forgery.Repair.CHECKSUMS,
                    Forgery.Repair.MANIFEST_TOO,
                    Forgery.Repair.MANIFEST_TOO)));
    int chosen = random.nextInt(items.size());
    for (int left = random.nextInt(3); left >= 0; left--) {
      change(forgery, items.get(chosen), forgery.entries().get(chosen), random);
    }
    Disk.delete(work.resolve("try"));
    Path bundle =
        forgery.writeZip(Files.createDirectory(work.resolve("try")).resolve("forged.zip"));
    if (random.nextBoolean()) {
      bundle = Zips.extract(bundle, work.resolve("try/forged"));
    }
    boolean key = signed && random.nextBoolean();

    List<String> problems =
        with(key, "verify", "-json", bundle.toString()).json().get("problems").list(Json::string);
    Set<String> refused = new TreeSet<>();
    items.stream()
        .filter(item -> problems.stream().anyMatch(item::isIn))
        .forEach(item -> refused.add(item.kind));
    Set<String> delivered = deliveredFrom(bundle, key);

    assertThat(delivered)
        .as("delivered in spite of %s", problems)
        .noneMatch(delivery -> refused.contains(delivery.split(": ", -1)[1]));
    Statistics.label("an item is refused")
        .collect(!refused.isEmpty())
        .coverage(cases -> cases.check(true).percentage(share -> share > 40));
  }

  /** The property would hold for commands that deliver nothing. */
  @Property(tries = 1, seed = "1")
  void everyCommandDeliversFromTheUnchangedBundle() throws IOException {
    Files.createDirectory(work.resolve("try"));
    assertThat(deliveredFrom(work.resolve("unpacked-true.zip"), true))
        .containsExactlyInAnyOrder(
            "run: core",
            "serve: core",
            "serve: provider",
            "serve: git",
            "serve: registry",
            "lock: provider",
            "lock: git",
            "lock: registry",
            "install: core",
            "install: provider",
            "install: git",
            "install: registry",
            "export: core",
            "export: provider",
            "export: git",
            "export: registry",
            "push: core",
            "push: provider");
  }

  private static List<Item> itemsOf(Manifest manifest) {
    List<Item> items = new ArrayList<>();
    for (ManifestPackage record : manifest.packages()) {
      PackageLocation placement = record.placement();
      items.add(
          new Item(
              record.id().isCore() ? "core" : "provider",
              placement.layout() == Layout.PACKED ? "" : placement.directory(),
              List.copyOf(placement.paths().keySet()),
              List.copyOf(record.proofs().values()),
              List.of(record.id().toString())));
    }
    for (ModulePackage module : manifest.modules().stored()) {
      items.add(
          new Item(
              module.version() == null ? "git" : "registry",
              "",
              module.files().stream().map(StoredModuleFile::path).toList(),
              List.of(),
              List.of("The module " + module.address())));
    }
    return items;
  }

  private static void change(Forgery forgery, Item item, Map<String, Object> entry, Random random) {
    List<String> paths = item.proofs.isEmpty() || random.nextBoolean() ? item.files : item.proofs;
    switch (random.nextInt(6)) {
      case 0, 1 -> forgery.put(pick(random, paths), FORGED);
      case 2 -> forgery.put(pick(random, paths), null);
      case 3 -> forgery.put(ZipEntryNames.join(item.directory, "forged"), FORGED);
      default -> changeMember(entry, random);
    }
  }

  private static void changeMember(Map<String, Object> object, Random random) {
    String name = pick(random, List.copyOf(object.keySet()));
    Object value = object.get(name);
    if (value instanceof Map<?, ?> inner && !inner.isEmpty() && random.nextInt(4) > 0) {
      changeMember(Forgery.members(inner), random);
    } else if (value instanceof String text && text.length() > 8 && random.nextBoolean()) {
      object.put(
          name, text.substring(0, 5) + (text.charAt(5) == 'a' ? 'b' : 'a') + text.substring(6));
    } else if (value instanceof Integer number) {
      object.put(name, number + 1);
    } else {
      object.remove(name);
    }
  }

  private static <T> T pick(Random random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private Outcome with(boolean key, String command, String... more) {
    List<String> words =
        new ArrayList<>(key ? List.of(command, "-key=../builder.asc") : List.of(command));
    words.addAll(List.of(more));
    Outcome outcome = bundle(words.toArray(String[]::new));
    assertThat(outcome.err()).doesNotContain("fault in bundle itself");
    return outcome;
  }

  /** Each as "COMMAND: KIND". */
  private Set<String> deliveredFrom(Path bundle, boolean key) throws IOException {
    Set<String> delivered = new TreeSet<>();
    with(key, "run", "-bundle=" + bundle, "--", "sh", "-c", "command -v terraform >try/found");
    if (Files.exists(work.resolve("try/found")) && read("try/found").startsWith(root.toString())) {
      delivered.add("run: core");
    }
    served(bundle, key).forEach(path -> note(delivered, "serve", path));

    write("try/app/main.tf", read("app/main.tf"));
    with(key, "lock", "-bundle=" + bundle, "try/app");
    snapshot(work.resolve("try/app")).keySet().forEach(path -> note(delivered, "lock", path));

    with(key, "install", bundle.toString(), "try/install");
    with(key, "export", "-url=http://127.0.0.1:1", "-output=try/export", bundle.toString());
    for (String command : List.of("install", "export")) {
      if (Files.exists(work.resolve("try/" + command))) {
        snapshot(work.resolve("try/" + command))
            .keySet()
            .forEach(path -> note(delivered, command, path));
      }
    }
    server.forgetRequests();
    with(key, "push", bundle.toString(), server.url("/store/"));
    server.requests("/store/.*").stream()
        .filter(seen -> seen.method().equals("PUT"))
        .forEach(seen -> note(delivered, "push", seen.path()));
    return delivered;
  }

  private static void note(Set<String> delivered, String command, String path) {
    Map<String, String> kinds =
        Map.of(
            "core", "terraform|.*/terraform_.*\\.zip",
            "provider", ".*/terraform-provider-one.*|\\.terraform\\.lock\\.hcl",
            "git", ".*/git-upload-pack|.*modules/net/.*",
            "registry", ".*/module\\.zip|.*modules/vpc/.*");
    kinds.forEach(
        (kind, pattern) -> {
          if (path.matches(pattern)) {
            delivered.add(command + ": " + kind);
          }
        });
  }

  /** The routes that serve and run would answer with content. */
  private List<String> served(Path bundle, boolean key) {
    PrintStream unseen = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
    SignatureVerifier signatureVerifier =
        new SignatureVerifier(
            trustedKeys, new Console(unseen, unseen, new Environment(variables, work, "Linux"), 0));
    Verifier.Demands demands =
        new Verifier.Demands(
            key ? Optional.of(KeyRing.read(root.resolve("builder.asc"))) : Optional.empty(), false);
    List<String> paths = new ArrayList<>();
    Problems refusals = new Problems();
    refusals.attempt(
        () -> {
          try (BundleSite site =
              BundleSite.open(
                  List.of(bundle),
                  "http://127.0.0.1:1",
                  demands,
                  signatureVerifier,
                  new EphemeralSigningKey(),
                  ExternalNetworkSettings.NONE)) {
            Map<String, RouteResource> routes = site.staticRoutes();
            routes.keySet().removeIf(path -> !path.matches(".*(\\.zip|git-upload-pack)"));
            refusals.forEach(
                routes.entrySet(),
                route -> {
                  route.getValue().open().close();
                  paths.add(route.getKey());
                });
          }
        });
    return paths;
  }
}
