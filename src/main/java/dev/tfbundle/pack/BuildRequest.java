package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.origins.SourceOptions;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.TrustedKeys;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** The flags of {@code package} and {@code plan}. Null or empty means "as the config says". */
public record BuildRequest(
    Path input,
    Map<String, String> variables,
    SortedSet<Platform> platforms,
    @Nullable Layout layout,
    @Nullable Tool tool,
    CoreVersions coreVersions,
    SourceOptions sources,
    Connection connection,
    boolean requireSigned,
    @Nullable Path pin,
    @Nullable Path since,
    List<String> excludes,
    ScanSettings code,
    boolean keepGoing,
    @Nullable Boolean moduleCopies) {
  /** How a run may use the network and the cache. */
  public record Connection(
      Path cacheDirectory, boolean offline, int parallelism, TrustedKeys trustedKeys) {}
}
