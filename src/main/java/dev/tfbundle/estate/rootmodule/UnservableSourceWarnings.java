package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.sources.Servability;
import dev.tfbundle.estate.sources.TerragruntDefaultRegistry;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Notes the calls in users' code that no server can answer in their origin's place. Thread-safe.
 */
public final class UnservableSourceWarnings {
  private static final int PLACES_SHOWN = 5;
  private static final String PLACED =
      "\"bundle run\" or \"bundle lock\" puts these in each root module.";

  private record Advice(String what, String remedy) {}

  private record Seen(ModuleCall call, boolean byTerragrunt, boolean inUnit) {}

  private final Queue<Seen> seen = new ConcurrentLinkedQueue<>();

  /** The same locator, with each call that it meets noted here. */
  public ModuleLocator watching(ModuleLocator locator, DiscoveredRootModule root) {
    return new ModuleLocator() {
      @Override
      public Found locate(String key, ModuleCall call) {
        note(key, call, root);
        return locator.locate(key, call);
      }

      @Override
      public void prefetch(String key, ModuleCall call) {
        locator.prefetch(key, call);
      }

      @Override
      public OnDisk open(String key, ModuleCall call) {
        note(key, call, root);
        return locator.open(key, call);
      }
    };
  }

  private void note(String key, ModuleCall call, DiscoveredRootModule root) {
    seen.add(
        new Seen(
            call,
            key.startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX),
            root instanceof DiscoveredRootModule.OfUnit));
  }

  /** One warning for all such calls to the bundle's modules. */
  public Optional<String> warning(Manifest manifest) {
    BundledModuleLookup catalog = new BundledModuleLookup(manifest);
    SortedMap<Advice, SortedSet<String>> places = new TreeMap<>(Comparator.comparing(Advice::what));
    Hostname answered = TerragruntDefaultRegistry.of(List.of(manifest));
    for (Seen each : seen) {
      boolean isAnswered =
          each.call.usesDefaultRegistry()
              && each.call.source() instanceof ModuleSource.Registered registered
              && registered.host().equals(answered);
      if ((each.byTerragrunt && !isAnswered) || each.call.source() instanceof ModuleSource.Remote) {
        catalog.meeting(each.call).stream()
            .flatMap(module -> Servability.ofCall(each.call, module, each.byTerragrunt).stream())
            .forEach(
                fault ->
                    places
                        .computeIfAbsent(
                            adviceFor(fault.kind(), each.inUnit), unused -> new TreeSet<>())
                        .add(each.call.at().toString()));
      }
    }
    if (places.isEmpty()) {
      return Optional.empty();
    }
    StringBuilder text =
        new StringBuilder(
            "Some sources will need more than \"bundle serve\" on the air-gapped side.");
    places.forEach(
        (advice, at) ->
            text.append(
                "\n"
                    + advice.what
                    + ": "
                    + MessageText.abridge(at, PLACES_SHOWN)
                    + ". "
                    + advice.remedy));
    return Optional.of(text.toString());
  }

  private static Advice adviceFor(Servability.Kind kind, boolean inUnit) {
    String what =
        switch (kind) {
          case ARCHIVE -> "Archive URLs";
          case BUCKET_OR_MERCURIAL -> "S3, GCS and Mercurial sources";
          case OCI -> "OCI sources";
          case LOCAL_PATH -> "Absolute paths";
          case LFS -> "Git LFS content";
          case HISTORY -> "Git refs that need history";
          case SUBMODULE -> "Git submodules with a password in their URL";
          case GIT_OBJECTS -> "Git repositories that no rule can redirect";
          case TERRAGRUNT_REGISTRY -> "tfr:// sources";
        };
    // Terragrunt works in a copy, where a placed module is not seen.
    return inUnit
        ? new Advice(
            what + " in Terragrunt units",
            "Name a plain git tag or commit instead, or call a registry module from a module"
                + " block.")
        : new Advice(what, PLACED);
  }
}
