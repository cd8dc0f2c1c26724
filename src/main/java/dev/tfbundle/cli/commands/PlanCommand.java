package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.BundleContentsView;
import dev.tfbundle.format.manifest.ManifestModulesJson;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.pack.BuildFactory;
import dev.tfbundle.pack.BundlePlan;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "plan",
    description = "Show what package would select, downloading no package.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle plan bundle.hcl", "  bundle plan -json -platform=darwin_arm64 infra/"})
public final class PlanCommand extends Subcommand {
  @Mixin BuildFlags flags = new BuildFlags();

  @Override
  public void run(CommandContext context) throws IOException {
    BundlePlan plan;
    try (BuildFactory parts = flags.open(context)) {
      plan = parts.build().plan();
    }
    if (json) {
      context
          .console()
          .printJson(
              JsonWriter.object(
                  "tool",
                  plan.core().tool(),
                  "layout",
                  plan.layout(),
                  "platforms",
                  plan.platforms(),
                  "packages",
                  plan.selections().stream().map(PlanCommand::toJson).toList(),
                  "requires",
                  plan.leftOut().stream().map(facts -> ManifestWriter.toJson(facts.id())).toList(),
                  "modules",
                  plan.modules().stream()
                      .map(DownloadedModule::record)
                      .distinct()
                      .sorted(ModulePackage.ORDER)
                      .map(ManifestModulesJson::of)
                      .toList(),
                  "configurations",
                  plan.configurations().stream().map(ManifestWriter::toJson).toList(),
                  "external",
                  plan.code().external().prefixes(),
                  "omitted",
                  plan.omitted().stream().map(ManifestWriter::toJson).toList(),
                  "folders",
                  plan.folders().stream()
                      .map(
                          folder ->
                              JsonWriter.object(
                                  "directory",
                                  context.environment().display(folder.directory()),
                                  "role",
                                  folder.role(),
                                  "reason",
                                  SecretMasker.scrub(folder.reason())))
                      .toList()));
    } else {
      new BundleContentsView(context.console()).print(plan, context.environment());
    }
  }

  private static Map<String, Object> toJson(SelectedPackage selection) {
    AvailablePackage offer = selection.offer();
    Map<String, Object> json = ManifestWriter.toJson(offer.id());
    json.putAll(
        JsonWriter.object(
            "constraints",
            selection.constraints(),
            "origin",
            offer.origin(),
            "trust",
            offer.provenance().level(),
            "signer",
            ManifestWriter.toJson(offer.provenance().signer())));
    return json;
  }
}
