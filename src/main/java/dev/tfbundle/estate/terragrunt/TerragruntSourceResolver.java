package dev.tfbundle.estate.terragrunt;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.sources.CheckedModuleSource;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Works out what the {@code source} of a terraform, unit or stack block names. */
final class TerragruntSourceResolver {
  private static final String DEFAULT_REGISTRY = "TG_TF_DEFAULT_REGISTRY_HOST";
  private static final Pattern REGISTRY = Pattern.compile("tfr://([^/?]*)/([^?]+)(?:\\?(.*))?");
  private static final Pattern VERSION = Pattern.compile("(?:^|&)version=([^&]+)");
  private static final Pattern REMOTE =
      Pattern.compile(
          "\\w+::|\\w[\\w+.-]+://|[^/]+@[^/]+:|(github\\.com|gitlab\\.com|bitbucket\\.org)/|[^/]+\\.(amazonaws|googleapis)\\.com/");

  private TerragruntSourceResolver() {}

  /** For the terraform block of {@code unit}, which another file may hold. */
  static UnitSource ofUnit(MergedTerragruntConfig.Block block, TerragruntConfig unit) {
    UnitSource source = of(block, unit, TerragruntGitSources::ofUnit);
    if (!(source instanceof UnitSource.Remote remote)) {
      return source;
    }
    LocalGitCommitSource commit =
        TerragruntGitSources.localCommit(source.at(), remote.source(), unit.setting.directory())
            .orElse(null);
    if (commit == null) {
      return source;
    }
    if (block.owner().confined || remote.text().withheld()) {
      throw source.at().error(LocalGitCommitSource.RULE);
    }
    return new UnitSource.Commit(source.at(), commit);
  }

  /** For a unit or stack block of {@code stack}, which another file may hold. */
  static UnitSource ofStack(MergedTerragruntConfig.Block block, TerragruntConfig stack) {
    return of(block, stack, TerragruntGitSources::ofStack);
  }

  private static UnitSource of(
      MergedTerragruntConfig.Block block,
      TerragruntConfig user,
      UnaryOperator<String> withCallsSource) {
    SourcePosition at = TerragruntValues.member(block.body(), "source").orElse(block.body()).at();
    Expr value = block.get("source");
    CheckedModuleSource text = CheckedModuleSource.ofSource(at, value).orElse(null);
    if (text == null) {
      return unknown((Expr.Unknown) value);
    }
    String source = text.text();

    if (source.startsWith("tfr:")) {
      return registry(at, text, block.get("version"), user.evaluation.environment);
    }
    String path = source.replaceFirst("^(file::)?(file://)?", "");
    if (path.equals(source) && REMOTE.matcher(source).lookingAt()) {
      return new UnitSource.Remote(
          at, new CheckedModuleSource(withCallsSource.apply(source), text.withheld()));
    }
    if (text.withheld()) {
      throw at.error("This source is a path, which has no ref. " + CheckedModuleSource.RULE);
    }
    // Code for Windows may be bundled on another system.
    return directory(
        at, path.replaceFirst("\\?.*", "").replace('\\', '/').replace("//", "/"), block, user);
  }

  private static UnitSource unknown(Expr.Unknown value) {
    return new UnitSource.Unknown(value.at(), value.cause());
  }

  private static UnitSource registry(
      SourcePosition at, CheckedModuleSource source, Expr attribute, Environment environment) {
    Matcher parts = REGISTRY.matcher(source.text());
    if (!parts.matches()) {
      throw at.error(
          "Write a registry source as tfr://HOST/NAMESPACE/NAME/SYSTEM?version=VERSION. HOST may be"
              + " empty.");
    }
    boolean isDefault = parts.group(1).isEmpty();
    String host = isDefault ? defaultRegistry(at, environment) : parts.group(1) + "/";
    CheckedModuleSource address =
        new CheckedModuleSource(host + parts.group(2).replaceFirst("/+\\.?$", ""), false);
    Matcher version = VERSION.matcher(Objects.requireNonNullElse(parts.group(3), ""));
    if (version.find()) {
      return new UnitSource.Remote(
          at,
          address,
          new CheckedModuleSource(decoded(at, version.group(1)), source.withheld()),
          isDefault);
    }
    if (attribute.isNull()) {
      return new UnitSource.Remote(at, address, null, isDefault);
    }
    CheckedModuleSource given = CheckedModuleSource.ofVersion(at, attribute).orElse(null);
    return given == null
        ? unknown((Expr.Unknown) attribute)
        : new UnitSource.Remote(at, address, given, isDefault);
  }

  /** The host and a slash; or nothing, which leaves the choice to the bundle's tool. */
  private static String defaultRegistry(SourcePosition at, Environment environment) {
    String host = environment.get(DEFAULT_REGISTRY).orElse(null);
    if (host == null) {
      return "";
    }
    if (!host.contains(".") || IgnoredFailures.ifValid(() -> Hostname.parse(host)).isEmpty()) {
      throw at.error(
          DEFAULT_REGISTRY
              + " chooses the registry of this source, and is not a registry's host name. Set it to"
              + " a name such as registry.example.com, with no scheme or path.");
    }
    return host + "/";
  }

  static String decoded(SourcePosition at, String parameter) {
    try {
      return java.net.URLDecoder.decode(parameter, UTF_8);
    } catch (IllegalArgumentException malformed) {
      throw at.error("The query of this source has a broken % escape.");
    }
  }

  private static UnitSource directory(
      SourcePosition at, String path, MergedTerragruntConfig.Block block, TerragruntConfig user) {
    StackFileTree tree = user.evaluation.tree;
    Path base = user.setting.directory();
    // With this flag a path starts from where the file was written, not from its generated copy.
    Path real =
        TerragruntValues.isTrue(block.get("update_source_with_cas"))
            ? StackFileTree.resolve(at, tree.real(base), path)
            : tree.real(StackFileTree.resolve(at, base, path));
    if (block.owner().confined && !tree.isOpenToAll(real)) {
      throw at.error(
          "Downloaded code may not use a source outside its package and the directory being"
              + " bundled, or a hidden one. Bundle a directory that holds this source too.");
    }
    return new UnitSource.Directory(at, real);
  }
}
