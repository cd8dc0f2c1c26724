package dev.tfbundle.cli.output;

import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderRole;
import dev.tfbundle.format.manifest.CalledModulePackages;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.pack.BundlePlan;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.trust.Provenance;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Prints what a bundle holds or would hold, in full, for {@code plan} and {@code inspect}. */
public final class BundleContentsView {
  private static final int KEY_ID_LENGTH = 16;

  private final Console console;
  private final Set<Signer> signers = new LinkedHashSet<>();

  public BundleContentsView(Console console) {
    this.console = console;
  }

  public void print(BundlePlan plan, Environment environment) {
    Table table = new Table("PACKAGE", "VERSION", "PLATFORM", "TRUST", "SIGNER");
    for (SelectedPackage selection : plan.selections()) {
      PackageId id = selection.offer().id();
      Provenance provenance = selection.offer().provenance();
      table.row(
          id.product(),
          id.version(),
          id.platform(),
          provenance.level(),
          keyId(provenance.signer()));
    }
    printAll(
        table,
        plan.leftOut(),
        plan.configurations(),
        List.of(folderTable(plan.folders(), environment)),
        plan.omitted());
    plan.extraVersions().forEach(console::print);
  }

  private static Table folderTable(List<CodeScan.Entry> folders, Environment environment) {
    Table table = new Table("FOLDER", "ROLE", "WHY");
    for (CodeScan.Entry folder : folders) {
      if (!Set.of(FolderRole.ROOT, FolderRole.TERRAGRUNT_UNIT, FolderRole.STACK)
          .contains(folder.role())) {
        table.row(environment.display(folder.directory()), folder.role(), folder.reason());
      }
    }
    return table;
  }

  public void print(Manifest manifest) {
    Table table = new Table("PACKAGE", "VERSION", "PLATFORM", "SIZE", "TRUST", "SIGNER");
    manifest.packages().stream()
        .map(ManifestPackage::facts)
        .distinct()
        .forEach(
            facts ->
                table.row(
                    facts.id().product(),
                    facts.id().version(),
                    facts.id().platform(),
                    MessageText.size(facts.size()),
                    facts.trust(),
                    keyId(facts.signer())));
    List<Table> modules =
        List.of(
            moduleTable(
                "MODULE THAT NO ROOT MODULE CALLS",
                new CalledModulePackages(manifest).uncalled(manifest.modules().stored())),
            moduleTable("MODULE LEFT OUT (ALREADY THERE)", manifest.modules().required()));
    printAll(table, manifest.requires(), manifest.configurations(), modules, manifest.omitted());
  }

  private static Table moduleTable(String heading, List<ModulePackage> modules) {
    Table table = new Table(heading, "VERSION", "REFS");
    for (ModulePackage module : modules) {
      table.row(
          module.address(),
          module.revision(),
          String.join(
              ", ", module.refs().keySet().stream().filter(ref -> !ref.isEmpty()).toList()));
    }
    return table;
  }

  private String keyId(@Nullable Signer signer) {
    if (signer != null) {
      signers.add(signer);
    }
    return shortId(signer);
  }

  static String shortId(@Nullable Signer signer) {
    return signer == null
        ? "-"
        : signer.fingerprint().substring(signer.fingerprint().length() - KEY_ID_LENGTH);
  }

  private void printAll(
      Table packages,
      List<PackageMetadata> leftOut,
      List<RootModuleRecord> configurations,
      List<Table> others,
      List<OmittedRoot> omitted) {
    if (!packages.isEmpty()) {
      packages.print(console);
    }
    Table needed = new Table("LEFT OUT (ALREADY THERE)", "VERSION", "PLATFORM");
    leftOut.forEach(
        facts -> needed.row(facts.id().product(), facts.id().version(), facts.id().platform()));
    Table roots = new Table("ROOT MODULE", "USES", "VERSION");
    for (RootModuleRecord configuration : configurations) {
      configuration
          .providers()
          .forEach((address, version) -> roots.row(configuration.name(), address, version));
      configuration
          .downloadedModules()
          .forEach(
              module ->
                  roots.row(
                      configuration.name(),
                      "module " + module.key() + ": " + module.source(),
                      module.revision()));
      configuration.external().forEach(name -> roots.row(configuration.name(), name, "external"));
    }
    Table omissions = new Table("LEFT OUT", "WHY");
    for (OmittedRoot omission : omitted) {
      String name = omission.name();
      for (String line : omission.reason().split("\\R", -1)) {
        omissions.row(name, line);
        name = "";
      }
    }
    printSection(needed, Integer.MAX_VALUE);
    printSection(roots, Integer.MAX_VALUE);
    others.forEach(table -> printSection(table, Integer.MAX_VALUE));
    printSection(new RootsByProviderVersion(configurations).table(), PackageSummaryView.PAGE_WIDTH);
    printSection(omissions, Integer.MAX_VALUE);
    if (!signers.isEmpty()) {
      console.print("");
    }
    signers.forEach(signer -> console.print("Signer " + signer));
  }

  private void printSection(Table table, int fallbackWidth) {
    if (!table.isEmpty()) {
      console.print("");
      table.print(console, fallbackWidth);
    }
  }
}
