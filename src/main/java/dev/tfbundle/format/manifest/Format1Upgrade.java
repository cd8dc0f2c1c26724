package dev.tfbundle.format.manifest;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Format 1 lists only calls. This works out their packages as a manifest is read, so that no later
 * code need ask.
 */
public final class Format1Upgrade {
  private Format1Upgrade() {}

  public static BundledModules modulesOf(List<RootModuleRecord> roots, Tool tool) {
    SortedMap<ModuleId, ModulePackage> packages = new TreeMap<>();
    for (RootModuleRecord root : roots) {
      if (!root.hasCopies()) {
        throw new Failure(
            "The root module "
                + root.name()
                + " has no copies of its modules, which format 1 needs.");
      }
      root.downloadedModules().stream()
          .map(call -> packageOf(call, tool))
          .forEach(module -> packages.merge(module.id(), module, Format1Upgrade::withRefsOfBoth));
    }
    return new BundledModules(List.of(), List.of(), List.copyOf(packages.values()));
  }

  private static ModulePackage withRefsOfBoth(ModulePackage one, ModulePackage other) {
    SortedMap<String, GitRef> refs = new TreeMap<>(one.refs());
    refs.putAll(other.refs());
    return one.withRefs(refs);
  }

  private static ModulePackage packageOf(ResolvedModuleCall call, Tool tool) {
    ModuleSource source = ModuleSourceParser.parse(call.source(), tool);
    String called = source.packageSubdirectory();
    String whole = call.subdirectory();
    // What the source does not account for came from a registry or a URL that points onward.
    long depth =
        whole.isEmpty()
            ? 0
            : whole.split("/", -1).length - (called.isEmpty() ? 0 : called.split("/", -1).length);
    String located =
        Stream.of(whole.split("/", -1)).limit(Math.max(0, depth)).collect(joining("/"));
    return new ModulePackage(
        source.packageAddress(),
        call.version(),
        call.commit(),
        requireNonNull(call.hash()),
        located,
        null,
        new TreeMap<>(Map.of(source.gitRef(), GitRef.UNNAMED)),
        List.of(),
        false);
  }
}
