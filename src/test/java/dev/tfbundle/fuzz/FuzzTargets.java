package dev.tfbundle.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestDiff;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.Sbom;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.pack.config.ConfigReader;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.support.zip.ZipStreamScanner;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import dev.tfbundle.terraform.trust.ChecksumList;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import okio.ByteString;

/** What {@code scripts/fuzz} hands to Jazzer. Any input must give a result or a {@link Failure}. */
public final class FuzzTargets {
  /** A parser, and some valid inputs to start from. */
  record Target(Consumer<byte[]> parser, List<byte[]> seeds) {}

  private static final String EXPRESSIONS =
      "[upper(\"a${1 + 2}\"), { a = [1] }.a[0], !true ? format(\"%s\", 1) : join(\",\","
          + " split(\"-\", \"a-b\")), lookup({}, \"a\", null)]";
  private static final Environment NOWHERE = new Environment(Map.of(), Path.of("."), "Linux");

  private static final Map<String, Target> OF_FILES =
      Map.of(
          "config",
              text(
                  FuzzTargets::config,
                  "variable \"v\" { default = "
                      + EXPRESSIONS
                      + " }\n"
                      + "terraform { version = \"1.0\" }\n"
                      + "providers { a = [format(\"%s\", var.v[1])], b { source = \"x/y\" versions"
                      + " = <<E\n"
                      + "1\n"
                      + "E\n"
                      + " keep = 2 } }",
                  "{\"providers\": {\"a\": [\"${1}\"]}}"),
          "module",
              text(
                  text -> HclReader.parse(source(text), HclDialect.TERRAFORM),
                  "a \"b\" c {\n  d = "
                      + EXPRESSIONS
                      + "\n"
                      + "  e = { for k, v in a.*.b[*] : k => p::q(v...)... if k }\n"
                      + "  f = <<-E\n"
                      + "  %{ if a ~}${b}%{ endif }\n"
                      + "  E\n"
                      + "} /* c */ # d\n"),
          "cli-config",
              text(
                  text -> HclReader.parse(source(text), HclDialect.CLI_CONFIG),
                  "host \"a\" { services = { \"b.v1\" = \"\\x41\\u00e9${c}\", } }"),
          "lock",
              text(
                  FuzzTargets::lock,
                  "provider \"a.example/b/c\" {\n"
                      + "  version = \"1.0.0\"\n"
                      + "  constraints = \"~> 1.0\"\n"
                      + "  hashes = [\"h1:a=\"]\n"
                      + "}\n"),
          "versions",
              text(
                  FuzzTargets::versions, "1.2.3-rc.1+a\n~> 1.2, != 1.2.3-rc.2", "v1.0beta\n>=  v1"),
          "checksums",
              new Target(
                  bytes ->
                      new ChecksumList(ByteString.of(bytes))
                          .lockHashes()
                          .forEach(LockFile::checkHash),
                  List.of(("a".repeat(64) + "  b.zip\r\n").getBytes(UTF_8))),
          "manifest", new Target(FuzzTargets::manifest, List.of(releasedManifest())),
          "sources",
              text(
                  FuzzTargets::sources,
                  "./a/../b",
                  "h.example:8443/a/b/c//d",
                  "github.com/a/b/c?ref=d",
                  "git::git@h:a/b.git//c?ref=a%2Fb",
                  "https://h/a.zip?archive=zip",
                  "Bücher.example/a/b"),
          "zip",
              new Target(
                  FuzzTargets::zip,
                  List.of(
                      Zips.of(Zips.file("a/", ""), Zips.file("a/b", "content content content")))));

  static final Map<String, Target> TARGETS = new TreeMap<>(OF_FILES);

  static {
    TARGETS.putAll(EstateTargets.TARGETS);
    TARGETS.put(
        "external",
        text(FuzzTargets::externalPrefix, "acme", "https://git@Git.Example.test:8443/a/b.git"));
    TARGETS.putAll(TransferTargets.TARGETS);
  }

  private static Target chosen;

  private FuzzTargets() {}

  /** Writes a target's seeds into a directory. */
  public static void main(String[] arguments) throws IOException {
    if (!TARGETS.containsKey(arguments[0])) {
      System.err.println(
          "Error: the targets are " + MessageText.list(new TreeSet<>(TARGETS.keySet())) + ".");
      System.exit(2);
    }
    for (byte[] seed : TARGETS.get(arguments[0]).seeds) {
      Files.write(Path.of(arguments[1], Sha256.of(seed).hex()), seed);
    }
  }

  public static void fuzzerInitialize(String[] arguments) {
    chosen = TARGETS.get(arguments[0]);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    accepts(chosen, input);
  }

  static boolean accepts(Target target, byte[] input) {
    try {
      target.parser.accept(input);
      return true;
    } catch (Failure ours) {
      return false;
    }
  }

  static Target text(Consumer<String> parser, String... seeds) {
    return new Target(
        bytes -> parser.accept(TextDecoder.decode(bytes)),
        Stream.of(seeds).map(seed -> seed.getBytes(UTF_8)).toList());
  }

  private static SourceFile source(String text) {
    return new SourceFile("input", text, false);
  }

  private static byte[] releasedManifest() {
    try {
      return Zips.text(Path.of("src/test/resources/format-1/unpacked.zip"), Manifest.NAME)
          .getBytes(UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void config(String text) {
    ConfigReader.read(source(text), Map.of(), NOWHERE)
        .providers()
        .forEach(entry -> entry.address(Tool.OPENTOFU));
  }

  private static void lock(String text) {
    LockFile lock = LockFile.parse(source(text));
    requireStable(lock, () -> LockFile.parse(source(lock.render(Tool.TERRAFORM))));
  }

  private static void versions(String text) {
    String[] halves = (text + "\n").split("\n", 3);
    LooseVersion.tryParse(halves[0]).ifPresent(new LooseConstraints(halves[1], true)::selects);
    Constraints constraints = Constraints.parse(halves[1]);
    Version.tryParse(halves[0]).ifPresent(constraints::allows);
    requireStable(constraints, () -> Constraints.parse(constraints.toString()));
  }

  private static void manifest(byte[] bytes) {
    Manifest manifest = ManifestReader.parse(bytes, "input");
    ManifestDerivedFiles.of(manifest);
    JsonWriter.compact(List.of(Sbom.of(manifest), ManifestDiff.between(manifest, manifest)));
    requireStable(manifest, () -> ManifestReader.parse(ManifestWriter.bytes(manifest), "output"));
  }

  private static void sources(String text) {
    try {
      ProviderAddress address = ProviderAddress.parse(text, Tool.TERRAFORM);
      requireStable(address, () -> ProviderAddress.parseCanonical(address.toString()));
    } catch (Failure notAProvider) {
      ModuleSourceParser.parse(text, Tool.TERRAFORM);
    }
  }

  private static void externalPrefix(String text) {
    ExternalPrefixes.of(List.of(text)).covers(ProviderAddress.parse("acme/one", Tool.TERRAFORM));
  }

  private static void zip(byte[] bytes) {
    try {
      ZipScanResult scan =
          ZipStreamScanner.scan(new ByteArrayInputStream(bytes), OutputStream.nullOutputStream());
      PackageZip streamed = PackageZip.read(RandomAccessBytes.of(bytes), scan);
      PackageZip reread =
          PackageZip.read(RandomAccessBytes.of(bytes), new ZipScanResult(scan.whole(), Map.of()));
      requireStable(streamed.hashes(), reread::hashes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** What was accepted once must read back the same after it is written. */
  private static void requireStable(Object first, Supplier<Object> second) {
    try {
      if (!first.equals(second.get())) {
        throw new AssertionError(first + " reads back as " + second.get());
      }
    } catch (Failure failure) {
      throw new AssertionError(first + " does not read back", failure);
    }
  }
}
