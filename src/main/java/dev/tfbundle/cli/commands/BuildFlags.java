package dev.tfbundle.cli.commands;

import dev.tfbundle.pack.BuildFactory;
import dev.tfbundle.pack.BuildRequest;
import dev.tfbundle.pack.BundleBuild;
import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.origins.SourceOptions;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The flags of {@code package}. {@code plan} takes the same, so that one can stand for the other.
 */
final class BuildFlags {
  private static final int MOST_PARALLEL = 256;

  @Parameters(
      paramLabel = "CONFIG|DIR",
      description = "A bundle config, or a directory with root modules at or under it.")
  Path input = Path.of("");

  @Option(
      names = "-os",
      paramLabel = "OS",
      order = 1,
      description = "The target system. Default: this machine's.")
  @Nullable String os;

  @Option(
      names = "-arch",
      paramLabel = "ARCH",
      order = 2,
      description = "The target processor. Default: this machine's.")
  @Nullable String arch;

  @Option(
      names = "-platform",
      paramLabel = "OS_ARCH",
      split = ",",
      hideParamSyntax = true,
      order = 3,
      description = "A target, such as linux_amd64. Repeatable.")
  List<Platform> platforms = new ArrayList<>();

  @Option(
      names = "-layout",
      paramLabel = "LAYOUT",
      order = 4,
      description = "unpacked (the default) or packed.")
  @Nullable Layout layout;

  @Option(
      names = "-plugin-dir",
      paramLabel = "DIR",
      order = 5,
      description = "In-house providers. Default: .plugins or plugins, here or beside the config.")
  List<Path> pluginDirectories = new ArrayList<>();

  @Option(
      names = "-output",
      paramLabel = "PATH",
      order = 6,
      description = "The zip to write, or an existing directory for it.")
  @Nullable String output;

  @Option(
      names = "-bare",
      order = 7,
      description = "Only Terraform and the providers, as terraform-bundle wrote them.")
  boolean bare;

  @Option(
      names = "-split",
      paramLabel = "SIZE",
      order = 9,
      description = "Write the zip as parts of at most this size: 700MB, 4GiB.")
  @Nullable String split;

  @Option(
      names = "-var",
      paramLabel = "NAME=VALUE",
      order = 8,
      description = "Set a variable (also BUNDLE_VAR_name). Repeatable.")
  Map<String, String> variables = new LinkedHashMap<>();

  @Mixin ScanFlags code = new ScanFlags();

  @Mixin ExternalFlag external = new ExternalFlag();

  @Option(
      names = "-keep-going",
      order = 31,
      description = "Bundle the root modules that work, and record the others.")
  boolean keepGoing;

  @Option(
      names = "-module-copies",
      order = 32,
      description = "With =false, leave out each root module's own copy of its modules.")
  @Nullable Boolean moduleCopies;

  @Option(
      names = "-tool",
      paramLabel = "TOOL",
      order = 10,
      description = "terraform or opentofu. Default: what your code points to, else terraform.")
  @Nullable Tool tool;

  @Option(
      names = "-core-version",
      paramLabel = "VERSION",
      order = 11,
      description =
          "The Terraform or OpenTofu version to bundle: exact, a constraint, several exact versions"
              + " with commas, or auto for those that the code pins.")
  @Nullable String coreVersion;

  @Option(
      names = "-core-url",
      paramLabel = "URL|DIR",
      order = 12,
      description = "Download Terraform or OpenTofu from this release server or directory.")
  @Nullable String coreUrl;

  @Option(
      names = "-core-key",
      paramLabel = "FILE",
      order = 13,
      description = "The public key that signs the releases at -core-url.")
  @Nullable Path coreKey;

  @Option(
      names = "-fs-mirror",
      paramLabel = "DIR",
      order = 20,
      description = "Take providers from this filesystem mirror.")
  @Nullable String filesystemMirror;

  @Option(
      names = "-net-mirror",
      paramLabel = "URL",
      order = 21,
      description = "Take providers from this network mirror.")
  @Nullable String networkMirror;

  @Option(
      names = "-require-signed",
      order = 22,
      description = "Refuse any downloaded package that no signature covers.")
  boolean requireSigned;

  @Mixin CacheFlag cache = new CacheFlag();

  @Option(names = "-offline", order = 41, description = "Make no request; use only the cache.")
  boolean offline;

  @Option(
      names = "-parallelism",
      paramLabel = "N",
      order = 42,
      description = "How many requests run at once. Default: 16.")
  int parallelism = 16;

  @Option(
      names = "-pin",
      paramLabel = "OLD",
      order = 50,
      description = "Select what this earlier bundle or bundle.json did.")
  @Nullable Path pin;

  @Option(
      names = "-since",
      paramLabel = "OLD",
      order = 51,
      description = "Leave out what this earlier bundle holds.")
  @Nullable Path since;

  @Option(
      names = "-sign-key",
      paramLabel = "FILE",
      order = 52,
      description =
          "Sign the bundle with this OpenPGP secret key (passphrase in BUNDLE_SIGN_PASSPHRASE).")
  @Nullable Path signingKey;

  private @Nullable Long partSize;

  BuildFactory open(CommandContext context) {
    if (parallelism < 1 || parallelism > MOST_PARALLEL) {
      throw new UsageFailure("-parallelism must be from 1 to " + MOST_PARALLEL + ".");
    }
    if (bare && (since != null || signingKey != null)) {
      throw new UsageFailure(
          "-bare leaves out the manifest and checksums, which -since and -sign-key need.");
    }
    partSize = split == null ? null : SizeAndAgeParser.bytes(split);
    if (partSize != null && partSize == 0) {
      throw new UsageFailure("-split needs a size above zero, such as 700MB.");
    }
    List<InstallationMethod> mirrors = new ArrayList<>();
    if (filesystemMirror != null) {
      mirrors.add(
          InstallationMethod.forEverything(
              InstallationMethod.Kind.FILESYSTEM_MIRROR, filesystemMirror));
    }
    if (networkMirror != null) {
      mirrors.add(
          InstallationMethod.forEverything(InstallationMethod.Kind.NETWORK_MIRROR, networkMirror));
    }
    SourceOptions sources =
        new SourceOptions(
            pluginDirectories.stream().map(context::resolve).toList(),
            !pluginDirectories.isEmpty(),
            mirrors,
            coreUrl,
            context.resolveIfGiven(coreKey));
    BuildRequest.Connection connection =
        new BuildRequest.Connection(
            cache.locate(context), offline, parallelism, context.trustedKeys().get());
    BuildRequest request =
        new BuildRequest(
            context.resolve(input),
            variables,
            targets(),
            layout,
            tool,
            coreVersions(),
            sources,
            connection,
            requireSigned,
            context.resolveIfGiven(pin),
            context.resolveIfGiven(since),
            code.excludes,
            code.settings(external.prefixes()),
            keepGoing,
            moduleCopies);
    return new BuildFactory(request, context.environment(), context.console());
  }

  BundleBuild.Output output(CommandContext context) {
    // A final slash means a directory, and a Path would forget it.
    Path path =
        output == null
            ? null
            : context.environment().resolve(output.endsWith("/") ? output + "." : output);
    return new BundleBuild.Output(path, bare, context.resolveIfGiven(signingKey), partSize);
  }

  private CoreVersions coreVersions() {
    try {
      return coreVersion == null ? CoreVersions.NONE : CoreVersions.parse(coreVersion);
    } catch (Failure failure) {
      throw new UsageFailure("Invalid value for option '-core-version': " + failure.getMessage());
    }
  }

  private SortedSet<Platform> targets() {
    SortedSet<Platform> targets = new TreeSet<>(platforms);
    if (os == null && arch == null) {
      return targets;
    }
    if (!targets.isEmpty()) {
      throw new UsageFailure("Give either -os and -arch, or -platform, but not both.");
    }
    Platform here = Platform.ofThisMachine();
    try {
      targets.add(
          new Platform(
              Objects.requireNonNullElse(os, here.os()),
              Objects.requireNonNullElse(arch, here.arch())));
    } catch (Failure failure) {
      throw new UsageFailure(
          "-os and -arch take Go's names, such as linux and amd64. " + failure.getMessage());
    }
    return targets;
  }
}
