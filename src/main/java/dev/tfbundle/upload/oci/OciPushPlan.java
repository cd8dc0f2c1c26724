package dev.tfbundle.upload.oci;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.net.oci.OciRepository;
import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.TrustLevel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;

/** Sorts what a library holds under tags, without asking the registry anything. */
final class OciPushPlan {
  private final OciNames names;
  private final Function<OciRepository, OciRepositoryClient> remotes;
  private final Map<String, OciProviderTag> providers = new LinkedHashMap<>();
  private final Map<String, OciModuleTag> modules = new LinkedHashMap<>();
  private final SortedSet<Hostname> origins = new TreeSet<>();
  private final Set<String> sources = new LinkedHashSet<>();

  OciPushPlan(OciNames names, Function<OciRepository, OciRepositoryClient> remotes) {
    this.names = names;
    this.remotes = remotes;
  }

  void add(BundleSet library, Reporter reporter) {
    Problems problems = new Problems();
    Set<String> leftOut = new LinkedHashSet<>();
    for (BundledPackage held : library.packages()) {
      if (held.id().product() instanceof ProviderAddress address && !held.isFlat()) {
        problems.attempt(() -> addProvider(address, held));
      } else {
        leftOut.add(held.id().product() + " " + held.id().version());
      }
    }
    problems.forEach(library.modules(), module -> addModule(library, module));
    problems.throwIfAny();
    if (tags().isEmpty()) {
      throw new Failure(
          "The bundle holds no provider or module that OpenTofu could read from an OCI registry."
              + " Push to an https:// URL instead.");
    }
    if (library.packages().stream()
        .anyMatch(
            held ->
                held.id().product() instanceof ProviderAddress address
                    && address.host().equals(Tool.TERRAFORM.defaultHost()))) {
      reporter.warn(
          "Only OpenTofu reads OCI, and it asks for providers of "
              + Tool.TERRAFORM.defaultHost()
              + " only where the code names that host. For other code, build with -tool=opentofu.");
    }
    if (!leftOut.isEmpty()) {
      reporter.warn(
          "OCI has no layout for core, or for providers of Terraform 0.12 and older. Not pushed: "
              + MessageText.list(leftOut)
              + ".");
    }
  }

  private void addProvider(ProviderAddress address, BundledPackage held) throws IOException {
    if (!held.isOriginal() && held.facts().trust() != TrustLevel.LOCAL) {
      throw new Failure(
          "This copy of the bundle no longer has the publisher's zip of "
              + held.id()
              + ", whose hash lock files hold. Push the bundle's own zip file, not an unpacked"
              + " directory; if this is that file, build it again.");
    }
    OciProviderTag fresh =
        new OciProviderTag(
            remotes.apply(names.of(address)), OciNames.tagOf(held.id().version()), new TreeMap<>());
    providers
        .computeIfAbsent(fresh.reference(), unused -> fresh)
        .platforms()
        .put(held.id().platform(), OciArtifact.of(held.id(), OciTypes.PROVIDER_TARGET, held::zip));
    origins.add(address.host());
  }

  private void addModule(BundleSet library, ModulePackage module) throws IOException {
    OciRepositoryClient remote = remotes.apply(names.of(module));
    OciArtifact artifact = OciArtifact.of(module, OciTypes.MODULE, () -> library.zipOf(module));
    List<String> tags = OciNames.tagsOf(module);
    for (String name : tags) {
      OciModuleTag tag = new OciModuleTag(remote, name, artifact);
      OciModuleTag other = modules.putIfAbsent(tag.reference(), tag);
      if (other != null && !other.module().sha256().equals(artifact.sha256())) {
        throw new Failure(
            "The bundle holds two contents for "
                + tag.reference()
                + ": "
                + other.module().label()
                + " and "
                + module
                + ". Build it again with only one.");
      }
    }
    String directory = module.subdirectory().isEmpty() ? "" : "//" + module.subdirectory();
    sources.add(
        "# "
            + HclStrings.quote(module.toString())
            + "\n#   source = "
            + HclStrings.quote("oci://" + remote.repository() + directory + "?tag=" + tags.get(0))
            + "\n");
  }

  List<OciTag> tags() {
    List<OciTag> tags = new ArrayList<>(providers.values());
    tags.addAll(modules.values());
    return tags;
  }

  /** OpenTofu's CLI config, and then each module's new source as a comment. */
  String setUp() {
    StringBuilder text = new StringBuilder();
    for (Hostname origin : origins) {
      text.append("  oci_mirror {\n    repository_template = \"")
          .append(names.providersOf(origin))
          .append("/${namespace}/${type}\"\n    include             = [")
          .append(HclStrings.quote(origin + "/*/*"))
          .append("]\n  }\n");
    }
    if (!origins.isEmpty()) {
      text.insert(0, "provider_installation {\n").append("}\n");
    }
    if (!sources.isEmpty()) {
      text.append("# Code must name each module by its new source, with no version argument:\n");
      sources.forEach(text::append);
    }
    return text.toString();
  }
}
