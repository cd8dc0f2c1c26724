package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.BundleContentsView;
import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.licences.LicenceFinder;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.Sbom;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Show what a bundle says it holds. Use verify to check it.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle inspect bundle.zip", "  bundle inspect -sbom bundle.zip > bundle.cdx.json"})
public final class InspectCommand extends Subcommand {
  @Parameters(paramLabel = "BUNDLE", description = "A zip, a directory or a bundle.json.")
  Path bundle = Path.of("");

  @Option(names = "-sbom", order = 1, description = "Print a CycloneDX document.")
  boolean sbom;

  @Override
  public void run(CommandContext context) {
    if (json && sbom) {
      throw new UsageFailure("Give either -json or -sbom.");
    }
    Path path = context.resolve(bundle);
    Manifest manifest = BundleFiles.readManifest(path);
    Console console = context.console();
    if (json || sbom) {
      console.printJson(sbom ? sbomOf(path, manifest) : ManifestWriter.toJson(manifest));
      return;
    }
    console.print(
        "For "
            + manifest.core()
            + " on "
            + MessageText.list(manifest.platforms())
            + "; "
            + manifest.layout()
            + " layout"
            + (manifest.requires().isEmpty() && manifest.modules().required().isEmpty()
                ? ""
                : "; a delta"));
    if (manifest.signedBy() != null) {
      console.print("Says that it is signed by " + manifest.signedBy());
    }
    console.print("");
    new BundleContentsView(console).print(manifest);
  }

  private static Object sbomOf(Path path, Manifest manifest) {
    if (BundleFiles.isManifest(path)) {
      return Sbom.of(manifest);
    }
    try (BundleFiles files = BundleFiles.open(path)) {
      return Sbom.of(manifest, LicenceFinder.find(files, manifest));
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }
}
