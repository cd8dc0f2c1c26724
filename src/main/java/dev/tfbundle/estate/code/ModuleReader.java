package dev.tfbundle.estate.code;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Derives a module's providers and calls from its files, as the given core would. */
public final class ModuleReader {
  private static final Pattern CALL_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_-]*");

  private final Core core;
  private final SortedMap<String, Supplier<SourceFile>> files;
  private final List<String> stackFiles;
  private final boolean withTests;
  private final ModuleDeclarations declared = new ModuleDeclarations();
  private final SortedMap<ProviderAddress, List<ProviderNeed>> providers = new TreeMap<>();
  private final List<ModuleBlock> calls = new ArrayList<>();
  private final Problems problems = new Problems();
  private Set<ProviderAddress> locked = Set.of();

  private ModuleReader(
      Core core,
      SortedMap<String, Supplier<SourceFile>> files,
      List<String> stackFiles,
      boolean withTests) {
    this.core = core;
    this.files = files;
    this.stackFiles = stackFiles;
    this.withTests = withTests;
  }

  /** Only a root module's test files count. */
  public static ModuleReader ofRoot(Core core, SortedMap<String, Supplier<SourceFile>> files) {
    return new ModuleReader(core, files, List.of(), true);
  }

  public static ModuleReader ofChild(Core core, Path directory, String shownAs) {
    return ofChild(core, ModuleFileSelector.in(directory, shownAs, List.of()));
  }

  public static ModuleReader ofChild(Core core, SortedMap<String, Supplier<SourceFile>> files) {
    return new ModuleReader(core, files, List.of(), false);
  }

  public static ModuleReader ofStack(Core core, Path directory, String shownAs) {
    return new ModuleReader(
        core,
        ModuleFileSelector.in(directory, shownAs, List.of()),
        ModuleFileSelector.stack(directory),
        false);
  }

  /** For code that is known only in part: the rest may declare a name, as its lock file shows. */
  public ModuleReader withUndeclaredFrom(Set<ProviderAddress> lockFile) {
    locked = lockFile;
    return this;
  }

  public ModuleRequirements read() {
    ModuleRequirements config = readValidParts();
    problems.throwIfAny();
    return config;
  }

  /** What can be learnt from the files and blocks that have no fault. */
  public ModuleRequirements readValidParts() {
    ModuleFileSelector chosen = new ModuleFileSelector(core);
    if (stackFiles.isEmpty()) {
      problems.forEach(
          chosen.configuration(files.keySet()),
          name -> declared.read(parse(name), ModuleFileSelector.isOverride(name)));
    }
    problems.forEach(stackFiles, name -> declared.readStack(parse(name)));
    problems.forEach(declared.requiredProviders.values(), this::needRequired);
    needProvidersOf(declared);
    Set<ModuleDeclarations.Use> uses = declared.uses();
    problems.forEach(uses, use -> need(use.name(), use.at(), Optional.empty()));
    problems.forEach(
        declared.moduleBlocks.entrySet(),
        block -> call("", block.getKey().name(), block.getKey().at(), block.getValue()));
    problems.forEach(
        declared.stackBlocks.entrySet(), block -> embed(block.getKey(), block.getValue()));
    if (withTests) {
      problems.forEach(chosen.tests(files.keySet()), this::readTest);
    }
    return new ModuleRequirements(
        providers,
        calls,
        declared.coreDemands,
        declared.locals,
        declared.variables,
        declared.backend,
        !uses.isEmpty());
  }

  private Expr.Body parse(String name) {
    SourceFile file = requireNonNull(files.get(name)).get();
    try {
      return HclReader.parseLeanly(file);
    } catch (Failure failure) {
      throw file.holds("<%")
          ? failure.reworded(
              problem ->
                  problem + "\nThis file holds template tags. " + ModuleSourceParser.GENERATE_FIRST)
          : failure;
    }
  }

  private void needRequired(BodyItem entry) {
    boolean isObject = entry.value() instanceof Expr.Body;
    need(entry.key(), entry.at(), isObject ? entry.child("version") : Optional.of(entry));
  }

  private void needProvidersOf(ModuleDeclarations blocks) {
    for (Map.Entry<ModuleDeclarations.Use, BlockArguments> block :
        blocks.providerBlocks.entrySet()) {
      String localName = block.getKey().name().split("\\.", 2)[0];
      Optional<BodyItem> version = Optional.ofNullable(block.getValue().get("version"));
      problems.attempt(() -> need(localName, block.getKey().at(), version));
    }
  }

  private void need(String localName, SourcePosition at, Optional<BodyItem> version) {
    ProviderAddress address = addressOf(localName, at);
    if (address.equals(ProviderAddress.BUILT_IN)) {
      return;
    }
    ProviderNeed need =
        version.isPresent()
            ? new ProviderNeed(version.get().at(), version.get().parse(Constraints::parse))
            : new ProviderNeed(at, Constraints.ANY);
    providers.computeIfAbsent(address, unused -> new ArrayList<>()).add(need);
  }

  private ProviderAddress addressOf(String localName, SourcePosition at) {
    BodyItem entry = declared.requiredProviders.get(localName);
    Optional<BodyItem> source =
        entry != null && entry.value() instanceof Expr.Body
            ? entry.child("source")
            : Optional.empty();
    if (source.isPresent()) {
      return source.get().parse(text -> ProviderAddress.parse(text, core.tool()));
    }
    if (localName.equals("terraform")) {
      return ProviderAddress.BUILT_IN;
    }
    ProviderAddress implied =
        at.locate(() -> ProviderAddress.parse("hashicorp/" + localName, core.tool()));
    if (entry != null || locked.contains(implied)) {
      return implied;
    }
    return locked.stream()
        .filter(address -> address.type().equals(implied.type()))
        .findFirst()
        .orElse(implied);
  }

  private void call(
      String keyPrefix, String name, SourcePosition at, Map<String, BodyItem> arguments) {
    calls.add(new ModuleBlock(keyPrefix + valid(name, at), at, arguments));
  }

  private void embed(ModuleDeclarations.Use stack, Map<String, BodyItem> arguments) {
    // A component may have the same name, and each call needs a key of its own.
    String prefix = declared.moduleBlocks.containsKey(stack) ? "stack-" : "";
    calls.add(
        new ModuleBlock(prefix + valid(stack.name(), stack.at()), stack.at(), arguments, true));
  }

  private static String valid(String name, SourcePosition at) {
    if (!CALL_NAME.matcher(name).matches()) {
      throw at.error(MessageText.quote(name) + " is not a valid name for a module call.");
    }
    return name;
  }

  private void readTest(String file) {
    Expr.Body body = parse(file);
    String keyPrefix = "test." + file.replaceFirst("\\.tftest\\.hcl$", "").replace('/', '.') + ".";
    for (BodyItem run :
        body.named("run").stream().flatMap(block -> block.children().stream()).toList()) {
      BodyItem module = run.child("module").orElse(null);
      if (module != null) {
        Map<String, BodyItem> arguments = new HashMap<>();
        module.children().forEach(argument -> arguments.put(argument.key(), argument));
        call(keyPrefix, run.key(), module.at(), arguments);
      }
    }
    if (core.tool() == Tool.OPENTOFU) {
      ModuleDeclarations inTest = new ModuleDeclarations();
      body.named("provider").forEach(block -> block.children().forEach(inTest::readProvider));
      needProvidersOf(inTest);
    }
  }
}
