package dev.tfbundle.estate.code;

import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.Memo;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** The called modules of one run, parsed once for all its root modules. Thread-safe. */
public final class ChildModuleCache {
  private record Code(Core core, Path directory) {}

  /** Messages name a downloaded file after the call's key, so the same code has many names. */
  private record Named(Code code, String shownAs) {}

  private record Reading(String shownAs, ModuleRequirements config) {}

  private final Memo<Code, Optional<Reading>> firstReadings = new Memo<>();
  private final Memo<Named, ModuleRequirements> byName = new Memo<>();
  private final AtomicInteger parsed = new AtomicInteger();

  /** Its positions are under {@code shownAs}, whichever call came first. */
  public ModuleRequirements of(Core core, Path directory, String shownAs) {
    Named named = new Named(new Code(core, directory), shownAs);
    return byName.get(named, () -> read(named));
  }

  /** How many times a module's files were parsed. */
  public int parsed() {
    return parsed.get();
  }

  private ModuleRequirements read(Named named) {
    Reading first = firstReadings.get(named.code, () -> readIfValid(named)).orElse(null);
    if (first != null && first.shownAs.equals(named.shownAs)) {
      return first.config;
    }
    // A fault, or a source that is computed further down, may point at any expression.
    return first != null && hasOnlyLiterals(first.config) ? renamed(first, named) : parse(named);
  }

  private static boolean hasOnlyLiterals(ModuleRequirements config) {
    return config.calls().isEmpty()
        && config.coreDemands().stream()
            .allMatch(demand -> demand.constraint().value() instanceof Expr.Literal);
  }

  private Optional<Reading> readIfValid(Named named) {
    return IgnoredFailures.ifReadable(() -> new Reading(named.shownAs, parse(named)));
  }

  private ModuleRequirements parse(Named named) {
    parsed.incrementAndGet();
    ModuleRequirements config =
        ModuleReader.ofChild(named.code.core, named.code.directory, named.shownAs).read();
    SortedMap<ProviderAddress, List<ProviderNeed>> providers = new TreeMap<>();
    config.providers().forEach((address, needs) -> providers.put(address, informativeNeeds(needs)));
    // Locals and variables serve only to compute the sources of calls.
    boolean calls = !config.calls().isEmpty();
    return new ModuleRequirements(
        providers,
        config.calls(),
        config.coreDemands(),
        calls ? config.locals() : Map.of(),
        calls ? config.variables() : Map.of(),
        BackendBlock.NONE,
        config.hasResources());
  }

  /** Each resource is a need, but only the first and those with a constraint say anything. */
  private static List<ProviderNeed> informativeNeeds(List<ProviderNeed> needs) {
    return Stream.concat(
            needs.stream().limit(1),
            needs.stream().skip(1).filter(need -> !need.constraints().equals(Constraints.ANY)))
        .toList();
  }

  private static ModuleRequirements renamed(Reading first, Named named) {
    Renaming renaming = new Renaming(named);
    SortedMap<ProviderAddress, List<ProviderNeed>> providers = new TreeMap<>();
    for (Map.Entry<ProviderAddress, List<ProviderNeed>> needs :
        first.config.providers().entrySet()) {
      providers.put(needs.getKey(), needs.getValue().stream().map(renaming::need).toList());
    }
    List<RequiredVersion> demands =
        first.config.coreDemands().stream().map(renaming::demand).toList();
    return new ModuleRequirements(
        providers,
        List.of(),
        demands,
        Map.of(),
        Map.of(),
        BackendBlock.NONE,
        first.config.hasResources());
  }

  /** Moves positions to the same files under another name. */
  private static final class Renaming {
    private final Named named;
    private final Map<String, SourceFile> files = new HashMap<>();

    Renaming(Named named) {
      this.named = named;
    }

    ProviderNeed need(ProviderNeed need) {
      return new ProviderNeed(position(need.at()), need.constraints());
    }

    RequiredVersion demand(RequiredVersion demand) {
      BodyItem item = demand.constraint();
      Expr.Literal text = (Expr.Literal) item.value();
      Expr value = new Expr.Literal(position(text.at()), text.kind(), text.text());
      return new RequiredVersion(
          new BodyItem(position(item.at()), item.key(), value), demand.inLanguageBlock());
    }

    private SourcePosition position(SourcePosition at) {
      String path = at.file().name();
      SourceFile file =
          files.computeIfAbsent(
              path.substring(path.lastIndexOf('/') + 1),
              name -> ModuleFileSelector.read(named.code.directory, named.shownAs, name));
      return new SourcePosition(file, at.offset());
    }
  }
}
