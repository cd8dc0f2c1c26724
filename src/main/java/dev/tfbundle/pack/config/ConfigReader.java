package dev.tfbundle.pack.config;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.evaluation.Evaluator;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a config's syntax tree into a {@link BundleConfig}, and reports all its faults at once. */
public final class ConfigReader {
  private static final List<String> TOP_LEVEL =
      List.of(
          "terraform",
          "opentofu",
          "providers",
          "platforms",
          "layout",
          "configurations",
          "exclude",
          "external",
          "modules",
          "module_copies",
          "variable");
  private static final List<String> MODULE = List.of("source", "versions", "version", "keep");
  private static final List<String> PROVIDER =
      List.of("source", "versions", "version", "keep", "platforms", "signed_by");

  private final Problems problems = new Problems();
  private final SortedSet<Platform> platforms = new TreeSet<>();
  private final List<ConfigProviderEntry> providers = new ArrayList<>();
  private final List<ConfigModuleEntry> modules = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Tool tool;
  private List<Constraints> coreVersions = List.of();
  private boolean autoCore;
  private boolean moduleCopies = true;
  private @Nullable Layout layout;

  private ConfigReader() {}

  public static BundleConfig read(
      SourceFile file, Map<String, String> variables, Environment environment) {
    return new ConfigReader()
        .read(HclReader.parse(file, HclDialect.BUNDLE_CONFIG), variables, environment);
  }

  private BundleConfig read(
      Expr.Body body, Map<String, String> variables, Environment environment) {
    Map<Boolean, List<BodyItem>> byVariable =
        body.items().stream()
            .collect(Collectors.partitioningBy(item -> item.key().equalsIgnoreCase("variable")));
    Evaluator evaluator =
        ConfigVariables.evaluator(
            byVariable.getOrDefault(true, List.of()), variables, environment, problems);
    List<BodyItem> evaluated = new ArrayList<>();
    for (BodyItem item : byVariable.getOrDefault(false, List.of())) {
      problems.attempt(
          () ->
              evaluated.add(new BodyItem(item.at(), item.key(), evaluator.evaluate(item.value()))));
    }
    ConfigKeys keys = new ConfigKeys(evaluated, TOP_LEVEL, problems);
    for (String name : List.of("terraform", "opentofu")) {
      keys.all(name).forEach(block -> problems.attempt(() -> readCore(Tool.parse(name), block)));
    }
    platforms.addAll(parseEach(keys.values("platforms"), "platforms", Platform::parse));
    keys.last("layout")
        .ifPresent(item -> problems.attempt(() -> layout = item.parse(Layout::parseChoice)));
    for (BodyItem block : keys.all("providers")) {
      problems.attempt(
          () -> block.children().forEach(entry -> problems.attempt(() -> readProvider(entry))));
    }
    for (BodyItem block : keys.all("modules")) {
      problems.attempt(() -> problems.forEach(block.children(), this::readModule));
    }
    keys.last("module_copies")
        .ifPresent(
            item ->
                problems.attempt(() -> moduleCopies = item.parse(ConfigReader::parseModuleCopies)));
    SortedSet<String> external =
        parseEach(keys.values("external"), "external", ExternalPrefixes::parse);
    problems.throwIfAny();
    return new BundleConfig(
        tool,
        coreVersions,
        autoCore,
        platforms,
        layout,
        keys.values("configurations"),
        keys.values("exclude"),
        new ExternalPrefixes(external),
        providers,
        modules,
        moduleCopies,
        warnings);
  }

  private void readCore(Tool named, BodyItem block) {
    if (tool != null && tool != named) {
      throw block
          .at()
          .error(
              "A bundle is for one tool: keep either the \"terraform\" block or the \"opentofu\""
                  + " block.");
    }
    tool = named;
    ConfigKeys keys = new ConfigKeys(block.children(), List.of("version", "versions"), problems);
    Set<Constraints> asked = new LinkedHashSet<>();
    Optional<BodyItem> version = keys.last("version").filter(item -> !item.string().isBlank());
    List<Expr> versions = new ArrayList<>(keys.values("versions"));
    boolean auto =
        versions.removeIf(
            value -> value instanceof Expr.Literal text && CoreVersions.isAuto(text.text()));
    if (version.filter(item -> CoreVersions.isAuto(item.string())).isPresent()) {
      auto = true;
    } else {
      version.ifPresent(item -> asked.add(item.parse(BundleConfig::parseCoreVersion)));
    }
    problems.forEach(versions, value -> asked.add(readCoreVersion(value)));
    if (asked.isEmpty() && !auto) {
      return;
    }
    autoCore = auto;
    if (!asked.containsAll(coreVersions)) {
      warnings.add(
          block.at()
              + ": This "
              + MessageText.quote(block.key())
              + " block replaces the earlier one's "
              + quoted(coreVersions.stream())
              + ". To bundle several cores, write one block with versions = ["
              + quoted(Stream.concat(coreVersions.stream(), asked.stream()))
              + "].");
    }
    coreVersions = List.copyOf(asked);
  }

  private static Constraints readCoreVersion(Expr value) {
    if (value.string("versions").isBlank()) {
      throw value.at().error("An entry of \"versions\" is empty. Give a version or a constraint.");
    }
    return value.parse("versions", BundleConfig::parseCoreVersion);
  }

  private static String quoted(Stream<Constraints> versions) {
    return versions
        .distinct()
        .map(version -> MessageText.quote(version.toString()))
        .collect(Collectors.joining(", "));
  }

  private void readModule(BodyItem entry) {
    for (Expr value : entry.value().oneOrMany()) {
      if (value instanceof Expr.Body body) {
        readModuleObject(entry, body);
      } else if (!value.isNull()) {
        modules.add(
            new ConfigModuleEntry(
                entry.at(), entry.key(), requireSource(entry, value), List.of(), 1));
      }
    }
  }

  private void readModuleObject(BodyItem entry, Expr.Body body) {
    ConfigKeys keys = new ConfigKeys(body.items(), MODULE, problems);
    List<Expr> constraints = keys.values("versions", "version");
    constraints.forEach(constraint -> constraint.string("versions"));
    Expr source = requireSource(entry, keys.last("source").map(BodyItem::value).orElse(null));
    modules.add(
        new ConfigModuleEntry(entry.at(), entry.key(), source, constraints, readKeep(keys)));
  }

  private static Expr requireSource(BodyItem entry, @Nullable Expr source) {
    if (source == null || source.string("source").isBlank()) {
      throw entry
          .at()
          .error(
              "The module "
                  + MessageText.quote(entry.key())
                  + " needs a \"source\", written as in a module block.");
    }
    return source;
  }

  private void readProvider(BodyItem entry) {
    if (entry.value().isNull()) {
      return;
    }
    List<Expr> constraints = new ArrayList<>();
    List<Expr> values = entry.value().oneOrMany();
    for (Expr value : values) {
      if (value instanceof Expr.Body body) {
        readProviderObject(entry, body);
      } else {
        constraints.add(value);
      }
    }
    if (!constraints.isEmpty() || values.isEmpty()) {
      constraints.forEach(constraint -> constraint.string("versions"));
      providers.add(
          new ConfigProviderEntry(
              entry.at(), entry.key(), null, constraints, 1, new TreeSet<>(), new TreeSet<>()));
    }
  }

  private void readProviderObject(BodyItem entry, Expr.Body body) {
    ConfigKeys keys = new ConfigKeys(body.items(), PROVIDER, problems);
    List<Expr> constraints = keys.values("versions", "version");
    constraints.forEach(constraint -> constraint.string("versions"));
    providers.add(
        new ConfigProviderEntry(
            entry.at(),
            entry.key(),
            keys.last("source")
                .filter(item -> !item.string().isEmpty())
                .map(BodyItem::value)
                .orElse(null),
            constraints,
            readKeep(keys),
            parseEach(keys.values("platforms"), "platforms", Platform::parse),
            parseEach(keys.values("signed_by"), "signed_by", Signer::parseFingerprint)));
  }

  private <T> SortedSet<T> parseEach(List<Expr> values, String role, Function<String, T> parser) {
    SortedSet<T> parsed = new TreeSet<>();
    values.forEach(value -> problems.attempt(() -> parsed.add(value.parse(role, parser))));
    return parsed;
  }

  private static boolean parseModuleCopies(String text) {
    if (!text.equals("true") && !text.equals("false")) {
      throw new Failure("\"module_copies\" must be true or false.");
    }
    return text.equals("true");
  }

  private static int readKeep(ConfigKeys keys) {
    return keys.last("keep").map(item -> item.parse(ConfigReader::parseKeep)).orElse(1);
  }

  private static int parseKeep(String text) {
    if (text.equalsIgnoreCase("all")) {
      return Integer.MAX_VALUE;
    }
    if (!text.matches("[1-9][0-9]{0,8}")) {
      throw new Failure("\"keep\" must be a whole number from 1 up, or \"all\".");
    }
    return Integer.parseInt(text);
  }
}
