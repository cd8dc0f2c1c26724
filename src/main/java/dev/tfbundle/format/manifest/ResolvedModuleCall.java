package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One module call, as {@code modules.json} records it, with the providers that the module itself
 * requires. Only a downloaded module has a {@code hash}: the h1 of its whole package.
 */
public record ResolvedModuleCall(
    String key,
    String source,
    @Nullable String version,
    String directory,
    @Nullable String commit,
    @Nullable String hash,
    SortedMap<ProviderAddress, Constraints> providers) {
  public static final String INSTALL_DIRECTORY = ".terraform/modules";

  public ResolvedModuleCall {
    providers = UnmodifiableCopies.of(providers);
  }

  /** Where a downloaded package lies, below its root module. */
  public static String packageDirectory(String key) {
    return INSTALL_DIRECTORY + "/" + key;
  }

  /** Whether a path in a package is git's own, which a bundle leaves out. */
  public static boolean isGitData(String path) {
    return ("/" + path + "/").contains("/.git/");
  }

  /** The part of a downloaded package that is called; empty for its top. */
  public String subdirectory() {
    String top = packageDirectory(key) + "/";
    return directory.startsWith(top) ? directory.substring(top.length()) : "";
  }

  /** The version or commit, for people. */
  public String revision() {
    return version != null ? version : Objects.requireNonNullElse(commit, "");
  }

  /** Whether the text is a full git commit hash. */
  public static boolean isCommit(String text) {
    return text.matches("[0-9a-f]{40}|[0-9a-f]{64}");
  }

  public ResolvedModuleCall withDirectory(String other) {
    return new ResolvedModuleCall(key, source, version, other, commit, hash, providers);
  }

  public ResolvedModuleCall withKey(String other) {
    return new ResolvedModuleCall(other, source, version, directory, commit, hash, providers);
  }

  public ResolvedModuleCall withSource(String other) {
    return new ResolvedModuleCall(key, other, version, directory, commit, hash, providers);
  }

  public ResolvedModuleCall withProviders(SortedMap<ProviderAddress, Constraints> others) {
    return new ResolvedModuleCall(key, source, version, directory, commit, hash, others);
  }

  /** A module that was not downloaded. Its providers are not read yet. */
  public static ResolvedModuleCall local(String key, String source, String directory) {
    return new ResolvedModuleCall(key, source, null, directory, null, null, new TreeMap<>());
  }

  /** The top of a downloaded package. Its providers are not read yet. */
  public static ResolvedModuleCall downloaded(String key, String source, ModulePackage module) {
    return new ResolvedModuleCall(
        key, source, module.version(), "", module.commit(), module.hash(), new TreeMap<>());
  }
}
