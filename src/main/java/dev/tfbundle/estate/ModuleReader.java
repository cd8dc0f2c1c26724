package dev.tfbundle.estate;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.terraform.hcl.Dialect;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Hcl;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Derives a module's providers and calls from its files, as the given core would. */
final class ModuleReader {
  private static final Pattern CALL_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_-]*");

  private final Core core;
  private final Path directory;
  private final String shownAs;
  private final Declarations declared = new Declarations();
  private final SortedMap<ProviderAddress, List<Need>> providers = new TreeMap<>();
  private final List<ModuleCall> calls = new ArrayList<>();
  private final Problems problems = new Problems();

  private ModuleReader(Core core, Path directory, String shownAs) {
    this.core = core;
    this.directory = directory;
    this.shownAs = shownAs;
  }

  /** Only a root module's test files count. {@code shownAs} names the directory in messages. */
  static ModuleConfig read(Core core, Path directory, String shownAs, boolean isRoot) {
    return new ModuleReader(core, directory, shownAs).read(isRoot);
  }

  private ModuleConfig read(boolean isRoot) {
    ModuleFiles files = new ModuleFiles(core);
    problems.forEach(
        files.configuration(directory),
        file -> declared.read(parse(file), ModuleFiles.isOverride(file)));
    problems.forEach(declared.requiredProviders.values(), this::needRequired);
    needProvidersOf(declared);
    problems.forEach(declared.uses(), use -> need(use.name(), use.at(), Optional.empty()));
    problems.forEach(
        declared.moduleBlocks.entrySet(), block -> call(block.getKey(), block.getValue()));
    if (isRoot) {
      problems.forEach(files.tests(directory), this::readTest);
    }
    problems.throwIfAny();
    return new ModuleConfig(providers, calls, declared.requiredVersions);
  }

  private Expr.Body parse(Path file) {
    return Hcl.parse(
        SourceFile.read(
            file,
            EntryNames.join(shownAs.equals(".") ? "" : shownAs, Disk.relative(directory, file))),
        Dialect.TERRAFORM);
  }

  private void needRequired(Item entry) {
    boolean isObject = entry.value() instanceof Expr.Body;
    need(entry.key(), entry.at(), isObject ? entry.child("version") : Optional.of(entry));
  }

  private void needProvidersOf(Declarations blocks) {
    for (Map.Entry<Declarations.Use, Map<String, Item>> block : blocks.providerBlocks.entrySet()) {
      String localName = block.getKey().name().split("\\.", 2)[0];
      Optional<Item> version = Optional.ofNullable(block.getValue().get("version"));
      problems.attempt(() -> need(localName, block.getKey().at(), version));
    }
  }

  private void need(String localName, Position at, Optional<Item> version) {
    ProviderAddress address = addressOf(localName, at);
    if (address.equals(ProviderAddress.BUILT_IN)) {
      return;
    }
    Need need =
        version.isPresent()
            ? new Need(version.get().at(), version.get().parse(Constraints::parse))
            : new Need(at, Constraints.ANY);
    providers.computeIfAbsent(address, unused -> new ArrayList<>()).add(need);
  }

  private ProviderAddress addressOf(String localName, Position at) {
    Item entry = declared.requiredProviders.get(localName);
    Optional<Item> source =
        entry != null && entry.value() instanceof Expr.Body
            ? entry.child("source")
            : Optional.empty();
    if (source.isPresent()) {
      return source.get().parse(text -> ProviderAddress.parse(text, core.tool()));
    }
    if (localName.equals("terraform")) {
      return ProviderAddress.BUILT_IN;
    }
    return at.locate(() -> ProviderAddress.parse("hashicorp/" + localName, core.tool()));
  }

  private void call(Declarations.Use name, Map<String, Item> arguments) {
    Optional<Item> source = Optional.ofNullable(arguments.get("source"));
    call("", name.name(), name.at(), source, Optional.ofNullable(arguments.get("version")));
  }

  private void call(
      String keyPrefix,
      String name,
      Position at,
      Optional<Item> sourceItem,
      Optional<Item> version) {
    if (!CALL_NAME.matcher(name).matches()) {
      throw at.error(Words.quote(name) + " is not a valid name for a module call.");
    }
    Item written = sourceItem.orElseThrow(() -> at.error("This module has no \"source\"."));
    ModuleSource source = written.parse(text -> parseSource(text, version.isPresent()));
    LooseConstraints versions =
        version
            .map(item -> item.parse(text -> new LooseConstraints(text, true)))
            .orElseGet(() -> new LooseConstraints("", true));
    // Terraform began to normalise recorded sources in 1.1.
    calls.add(
        new ModuleCall(
            keyPrefix + name,
            written.at(),
            source,
            core.isAtLeast(1, 1, 0) ? source.toString() : written.string(),
            versions));
  }

  private ModuleSource parseSource(String text, boolean hasVersion) {
    // In a JSON file a template is still a plain string at this point.
    if (text.contains("${")) {
      throw new Failure(
          "\"source\" is not a literal: it must be a plain string, with no variables or"
              + " functions.");
    }
    ModuleSources.refuseSecrets(text);
    return hasVersion
        ? ModuleSources.parseVersioned(text, core.tool())
        : ModuleSources.parse(text, core.tool());
  }

  private void readTest(Path file) {
    Expr.Body body = parse(file);
    String keyPrefix =
        "test."
            + Disk.relative(directory, file).replaceFirst("\\.tftest\\.hcl$", "").replace('/', '.')
            + ".";
    for (Item run :
        body.named("run").stream().flatMap(block -> block.children().stream()).toList()) {
      Item module = run.child("module").orElse(null);
      if (module != null) {
        call(keyPrefix, run.key(), module.at(), module.child("source"), module.child("version"));
      }
    }
    if (core.tool() == Tool.OPENTOFU) {
      Declarations inTest = new Declarations();
      body.named("provider").forEach(block -> block.children().forEach(inTest::readProvider));
      needProvidersOf(inTest);
    }
  }
}
