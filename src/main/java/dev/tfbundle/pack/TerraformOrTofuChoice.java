package dev.tfbundle.pack;

import dev.tfbundle.estate.discovery.TerraformOrTofuDetector;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.pack.config.BundleConfig;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.Collection;
import java.util.function.Supplier;

/** Decides which tool a bundle is for, and says why when the user did not name one. */
record TerraformOrTofuChoice(
    BuildRequest request, BundleConfig config, Environment environment, Reporter reporter) {
  private static final int FOLDERS_SHOWN = 5;

  Tool decide(Supplier<TerraformOrTofuDetector> readSigns) {
    Tool named = request.tool() != null ? request.tool() : config.tool();
    if (named != null) {
      return named;
    }
    Path earlier = request.pin() != null ? request.pin() : request.since();
    String earlierName = request.pin() != null ? "the -pin bundle" : "the -since bundle";
    if (earlier != null && BundleFiles.readManifest(earlier).tool() == Tool.OPENTOFU) {
      reporter.note("Bundling for OpenTofu, because " + earlierName + " is for OpenTofu.");
      return Tool.OPENTOFU;
    }
    TerraformOrTofuDetector signs = readSigns.get();
    if (signs.forOpenTofu().isEmpty()) {
      return Tool.TERRAFORM;
    }
    String obstacle;
    if (earlier != null) {
      obstacle = earlierName + " is for Terraform";
    } else if (hasCoreFlag()) {
      obstacle = "a -core-* flag is given with no -tool";
    } else if (!signs.forTerraform().isEmpty()) {
      obstacle =
          "your code is for both tools (Terraform's files are in "
              + list(signs.forTerraform())
              + ")";
    } else {
      reporter.note(
          "Bundling for OpenTofu, because the files in "
              + MessageText.count(signs.forOpenTofu().size(), "folder")
              + " point to it, and none to Terraform.");
      return Tool.OPENTOFU;
    }
    reporter.warn(
        "Bundling for Terraform, because "
            + obstacle
            + ".\nThese folders point to OpenTofu: "
            + list(signs.forOpenTofu())
            + ".\n"
            + "Terraform ignores .tofu files and the versions locked for OpenTofu's registry.\n"
            + "Bundle them with -tool=opentofu, or pass -tool=terraform if this is meant.");
    return Tool.TERRAFORM;
  }

  private boolean hasCoreFlag() {
    return !request.coreVersions().constraints().isEmpty()
        || request.sources().coreUrl() != null
        || request.sources().coreKey() != null;
  }

  private String list(Collection<Path> folders) {
    return MessageText.abridge(folders.stream().map(environment::display).toList(), FOLDERS_SHOWN);
  }
}
