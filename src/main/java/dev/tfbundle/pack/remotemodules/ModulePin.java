package dev.tfbundle.pack.remotemodules;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What an earlier bundle had for a call. */
public record ModulePin(@Nullable String version, @Nullable String commit, String hash) {
  /** Finds the pin of a call. */
  public interface Lookup {
    Optional<ModulePin> find(String key, ModuleCall call);
  }

  public static ModulePin of(ResolvedModuleCall call) {
    return new ModulePin(call.version(), call.commit(), requireNonNull(call.hash()));
  }

  public static ModulePin of(ModulePackage module) {
    return new ModulePin(module.version(), module.commit(), module.hash());
  }
}
