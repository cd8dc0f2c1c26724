package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.HclStrings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.regex.Pattern;

/** The file of {@code -write-missing}: a config that packages just what a site lacks. */
public final class MissingItemsConfigWriter {
  private static final String HEADER = "# What the bundle lacks, as found by \"bundle ";
  private static final String HEADER_OF_0_2_0 = "# What the site lacks, as found by \"bundle ";
  private static final Pattern CODE_OR_STATE =
      Pattern.compile(
          "(?is).*\\.(tf|tofu|tfvars|tfstate|tf(test|mock|stack|component|deploy|query)\\.hcl|tofutest\\.hcl)(\\.json|\\.backup)?"
              + "|terragrunt(\\.stack|\\.values)?\\.hcl(\\.json)?|\\.terraform\\.lock\\.hcl");

  private final Path file;
  private final String command;
  private final ExternalPrefixes given;
  private final Environment environment;

  /** Refuses a file that would replace, or be taken for, something else. */
  public MissingItemsConfigWriter(
      Path file, String command, ExternalPrefixes given, Environment environment) {
    this.given = given;
    this.file = file;
    this.command = command;
    this.environment = environment;
    String refusal = "-write-missing will not write " + environment.display(file);
    if (CODE_OR_STATE.matcher(Disk.name(file)).matches()) {
      throw new Failure(
          refusal + ": that name is for code or state. Choose one such as missing.hcl.");
    }
    if (Files.exists(file) && !isReplaceable(file)) {
      throw new Failure(
          refusal
              + ": it exists, and bundle did not write it. Choose another name, or delete"
              + " it.");
    }
  }

  private static boolean isReplaceable(Path file) {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = TextDecoder.decode(in.readNBytes(256));
      return start.isEmpty() || start.startsWith(HEADER) || start.startsWith(HEADER_OF_0_2_0);
    } catch (IOException e) {
      throw Failure.cannot("read " + file, e);
    }
  }

  /** {@code mayBeMore} says that what is missing kept some code from being read. */
  public void write(MissingDependencies missingDependencies, boolean mayBeMore, Reporter reporter) {
    try {
      Disk.replace(file, render(missingDependencies).getBytes(UTF_8));
    } catch (IOException e) {
      throw Failure.cannot("write " + file, e);
    }
    reporter.note(
        "Wrote "
            + environment.display(file)
            + (missingDependencies.isEmpty()
                ? ": nothing was found missing."
                : ". Package it on the connected side, and install the result."));
    if (mayBeMore) {
      reporter.note(
          "It covers only the code and modules that could be read here, so check again afterwards:"
              + " another round may be needed.");
    }
  }

  private String render(MissingDependencies missingDependencies) {
    Manifest site = missingDependencies.site();
    Set<String> external = site.code().external().and(given).prefixes();
    String tool = site.tool().title().toLowerCase(Locale.ROOT);
    return HEADER
        + command
        + "\"."
        + (missingDependencies.isEmpty()
            ? "\n# Nothing was found missing.\n\n"
            : "\n# Give this file to \"bundle package\", and install the result.\n\n")
        + (missingDependencies.cores().isEmpty()
            ? tool + " {}\n"
            : tool + " {\n  versions = " + list(missingDependencies.cores()) + "\n}\n")
        + "\nplatforms = "
        + list(site.platforms())
        + "\n"
        + (external.isEmpty() ? "" : "external = " + list(external) + "\n")
        + block("providers", providers(missingDependencies))
        + block("modules", modules(missingDependencies));
  }

  private static Map<String, String> providers(MissingDependencies missingDependencies) {
    Map<String, String> entries = new LinkedHashMap<>();
    for (MissingDependencies.Provider provider : missingDependencies.providers()) {
      boolean everywhere = provider.platforms().equals(missingDependencies.site().platforms());
      entries.put(
          freeName(provider.address().type(), entries.keySet()),
          "source = "
              + HclStrings.quote(provider.address())
              + ", versions = "
              + list(provider.versions())
              + (everywhere ? "" : ", platforms = " + list(provider.platforms())));
    }
    return entries;
  }

  private static Map<String, String> modules(MissingDependencies missingDependencies) {
    Map<String, String> entries = new LinkedHashMap<>();
    for (Map.Entry<String, SortedSet<String>> module : missingDependencies.modules().entrySet()) {
      boolean registered = !module.getValue().isEmpty();
      String[] path = module.getKey().replaceFirst("\\?.*", "").split("/+", -1);
      String name = registered ? path[2] : path[path.length - 1].replaceFirst("\\..*", "");
      entries.put(
          freeName(name, entries.keySet()),
          "source = "
              + HclStrings.quote(module.getKey())
              + (registered ? ", versions = " + list(module.getValue()) : ""));
    }
    return entries;
  }

  private static String freeName(String wanted, Set<String> taken) {
    String stem =
        wanted
            .toLowerCase(Locale.ROOT)
            .replaceAll("[^a-z0-9_-]", "_")
            .replaceFirst("^(?![a-z])", "m");
    String name = stem;
    for (int number = 2; taken.contains(name); number++) {
      name = stem + "_" + number;
    }
    return name;
  }

  private static String block(String name, Map<String, String> entries) {
    return entries.isEmpty()
        ? ""
        : entries.entrySet().stream()
            .map(entry -> "  " + entry.getKey() + " = { " + entry.getValue() + " }\n")
            .collect(joining("", "\n" + name + " {\n", "}\n"));
  }

  private static String list(Collection<?> values) {
    return values.stream().map(HclStrings::quote).collect(joining(", ", "[", "]"));
  }
}
