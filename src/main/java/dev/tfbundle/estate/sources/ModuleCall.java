package dev.tfbundle.estate.sources;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@code module} block. {@code recordedSource} is how the bundled core spells its source. If it
 * {@code isWithheld}, its ref or version is a value from the environment that downloaded code put
 * there: see {@link CheckedModuleSource}. {@code usesDefaultRegistry} marks Terragrunt's {@code
 * tfr:///}.
 */
public record ModuleCall(
    String name,
    SourcePosition at,
    ModuleSource source,
    String recordedSource,
    LooseConstraints versions,
    boolean isWithheld,
    boolean usesDefaultRegistry) {
  public ModuleCall(
      String name,
      SourcePosition at,
      ModuleSource source,
      String recordedSource,
      LooseConstraints versions) {
    this(name, at, source, recordedSource, versions, false, false);
  }

  public ModuleCall usingDefaultRegistry(boolean uses) {
    return new ModuleCall(name, at, source, recordedSource, versions, isWithheld, uses);
  }

  /**
   * Whether an installed or bundled module is the one that this call asks for. An installed one
   * must be spelled as {@code init} expects. A bundled one, known by its hash, may have the former
   * spelling.
   */
  public boolean isMetBy(ResolvedModuleCall module) {
    String version = module.version();
    return (module.source().equals(recordedSource)
            || (module.hash() != null && module.source().equals(source.formerSpelling())))
        && (version == null || LooseVersion.tryParse(version).filter(versions::allows).isPresent());
  }

  public boolean isExternal(ExternalPrefixes external) {
    return !(source instanceof ModuleSource.Local) && external.covers(source);
  }

  /** The source, less a ref that is withheld. */
  public String shownSource() {
    return isWithheld ? source.packageAddress() : source.toString();
  }

  /** The same call, to be looked up elsewhere. What {@code init} records stays as it is. */
  public ModuleCall withSource(ModuleSource other) {
    return new ModuleCall(
        name, at, other, recordedSource, versions, isWithheld, usesDefaultRegistry);
  }

  /** The record of a module that meets this call, with the source that {@code init} expects. */
  public ResolvedModuleCall withCallsSource(ResolvedModuleCall module) {
    return module.withSource(recordedSource);
  }

  /** {@code versions} is null where the call states none. */
  public static ModuleCall of(
      String name, SourcePosition at, String text, @Nullable LooseConstraints versions, Core core) {
    ModuleSourceParser.refuseSecrets(text);
    ModuleSource source =
        versions != null
            ? ModuleSourceParser.parseVersioned(text, core.tool())
            : ModuleSourceParser.parse(text, core.tool());
    // Terraform began to normalise recorded sources in 1.1.
    String recorded = core.isAtLeast(1, 1, 0) ? source.toString() : text;
    return new ModuleCall(
        name, at, source, recorded, versions != null ? versions : new LooseConstraints("", true));
  }

  /** For an evaluated source and version, which no error quotes if either is withheld. */
  public static ModuleCall of(
      String name,
      SourcePosition at,
      CheckedModuleSource source,
      @Nullable CheckedModuleSource version,
      Core core) {
    Supplier<ModuleCall> parse =
        () ->
            of(
                name,
                at,
                source.text(),
                version == null ? null : new LooseConstraints(version.text(), true),
                core);
    if (!source.withheld() && (version == null || !version.withheld())) {
      return parse.get();
    }
    ModuleCall call = IgnoredFailures.ifValid(parse).orElse(null);
    if (call == null
        || (source.withheld()
            && !(call.source instanceof ModuleSource.Remote remote && remote.isGit()))) {
      throw new Failure(
          "This is not a git source with a ref, or a registry source with a version constraint. "
              + CheckedModuleSource.RULE);
    }
    return new ModuleCall(name, at, call.source, call.recordedSource, call.versions, true, false);
  }

  /** For a withheld ref or version that {@code holder}, such as "the bundle", does not have. */
  public NotFoundFailure notListedIn(String holder) {
    return new NotFoundFailure(
        "The "
            + (source instanceof ModuleSource.Registered ? "version" : "ref")
            + " of "
            + source.packageAddress()
            + " comes from an environment variable, and matches none that "
            + holder
            + " has. It is not shown, since downloaded code could have put a secret there. Check"
            + " the variable that you pass.");
  }

  /** Refuses what only the user's own code may ask for. */
  public ModuleCall requireSafeToDownload() {
    if (source instanceof ModuleSource.Remote remote && remote.isLocalFile()) {
      throw new Failure("A downloaded module may not copy files of this machine into the bundle.");
    }
    if (source instanceof ModuleSource.Remote remote && remote.needsRemoteHelper()) {
      throw new Failure(
          "A downloaded module may not have git run a remote helper, as "
              + MessageText.quote(remote.url())
              + " would. Copy that module into your own code, or ask its author for an HTTPS or SSH"
              + " source.");
    }
    return this;
  }

  /** A repository on this machine may be named only by code that came from this machine too. */
  public ModuleCall requireNoLocalRepository(List<ResolvedModuleCall> downloadedCallers) {
    if (source instanceof ModuleSource.Remote remote
        && remote.url().startsWith("file:")
        && downloadedCallers.stream()
            .anyMatch(caller -> !caller.source().matches("(?s)(\\w+::)?(file:|/).*"))) {
      throw new Failure(
          "A downloaded module may not copy a git repository of this machine into the bundle.");
    }
    return this;
  }
}
