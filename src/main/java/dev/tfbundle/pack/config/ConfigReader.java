package dev.tfbundle.pack.config;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.Dialect;
import dev.tfbundle.terraform.hcl.Evaluator;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Hcl;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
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
          "variable");
  private static final List<String> PROVIDER =
      List.of("source", "versions", "version", "keep", "platforms", "signed_by");

  private final Problems problems = new Problems();
  private final SortedSet<Platform> platforms = new TreeSet<>();
  private final List<ProviderEntry> providers = new ArrayList<>();
  private @Nullable Tool tool;
  private @Nullable Constraints coreVersion;
  private @Nullable Layout layout;

  private ConfigReader() {}

  public static BundleConfig read(
      SourceFile file, Map<String, String> variables, Environment environment) {
    return new ConfigReader().read(Hcl.parse(file, Dialect.BUNDLE_CONFIG), variables, environment);
  }

  private BundleConfig read(
      Expr.Body body, Map<String, String> variables, Environment environment) {
    Map<Boolean, List<Item>> byVariable =
        body.items().stream()
            .collect(Collectors.partitioningBy(item -> item.key().equalsIgnoreCase("variable")));
    Evaluator evaluator =
        Variables.evaluator(
            byVariable.getOrDefault(true, List.of()), variables, environment, problems);
    List<Item> evaluated = new ArrayList<>();
    for (Item item : byVariable.getOrDefault(false, List.of())) {
      problems.attempt(
          () -> evaluated.add(new Item(item.at(), item.key(), evaluator.evaluate(item.value()))));
    }
    Keys keys = new Keys(evaluated, TOP_LEVEL, problems);
    for (String name : List.of("terraform", "opentofu")) {
      keys.all(name).forEach(block -> problems.attempt(() -> readCore(Tool.parse(name), block)));
    }
    platforms.addAll(parseEach(keys.values("platforms"), "platforms", Platform::parse));
    keys.last("layout")
        .ifPresent(item -> problems.attempt(() -> layout = item.parse(Layout::parseChoice)));
    for (Item block : keys.all("providers")) {
      problems.attempt(
          () -> block.children().forEach(entry -> problems.attempt(() -> readProvider(entry))));
    }
    problems.throwIfAny();
    return new BundleConfig(
        tool,
        coreVersion,
        platforms,
        layout,
        keys.values("configurations"),
        keys.values("exclude"),
        providers);
  }

  private void readCore(Tool named, Item block) {
    if (tool != null && tool != named) {
      throw block
          .at()
          .error(
              "A bundle is for one tool: keep either the \"terraform\" block or the \"opentofu\""
                  + " block.");
    }
    tool = named;
    new Keys(block.children(), List.of("version"), problems)
        .last("version")
        .filter(item -> !item.string().isBlank())
        .ifPresent(item -> coreVersion = item.parse(BundleConfig::parseCoreVersion));
  }

  private void readProvider(Item entry) {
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
          new ProviderEntry(
              entry.at(), entry.key(), null, constraints, 1, new TreeSet<>(), new TreeSet<>()));
    }
  }

  private void readProviderObject(Item entry, Expr.Body body) {
    Keys keys = new Keys(body.items(), PROVIDER, problems);
    List<Expr> constraints = keys.values("versions", "version");
    constraints.forEach(constraint -> constraint.string("versions"));
    providers.add(
        new ProviderEntry(
            entry.at(),
            entry.key(),
            keys.last("source")
                .filter(item -> !item.string().isEmpty())
                .map(Item::value)
                .orElse(null),
            constraints,
            keys.last("keep").map(item -> item.parse(ConfigReader::parseKeep)).orElse(1),
            parseEach(keys.values("platforms"), "platforms", Platform::parse),
            parseEach(keys.values("signed_by"), "signed_by", Signer::parseFingerprint)));
  }

  private <T> SortedSet<T> parseEach(List<Expr> values, String role, Function<String, T> parser) {
    SortedSet<T> parsed = new TreeSet<>();
    values.forEach(value -> problems.attempt(() -> parsed.add(value.parse(role, parser))));
    return parsed;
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
