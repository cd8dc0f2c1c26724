package dev.tfbundle.cli;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.Sbom;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Words;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "inspect",
    description = "Show what a bundle says it holds. This checks nothing; verify does.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle inspect bundle.zip", "  bundle inspect -sbom bundle.zip > bundle.cdx.json"})
final class InspectCommand extends Subcommand {
  @Parameters(paramLabel = "BUNDLE", description = "A zip, a directory or a bundle.json.")
  Path bundle = Path.of("");

  @Option(names = "-sbom", order = 1, description = "Print a CycloneDX document.")
  boolean sbom;

  @Override
  void run(Context context) {
    if (json && sbom) {
      throw new UsageFailure("Give either -json or -sbom.");
    }
    Manifest manifest = BundleFiles.readManifest(context.resolve(bundle));
    Console console = context.console();
    if (json || sbom) {
      console.printJson(sbom ? Sbom.of(manifest) : ManifestWriter.toJson(manifest));
      return;
    }
    console.print(
        "For "
            + manifest.core()
            + " on "
            + Words.list(manifest.platforms())
            + "; "
            + manifest.layout()
            + " layout"
            + (manifest.requires().isEmpty() ? "" : "; a delta"));
    if (manifest.signedBy() != null) {
      console.print("Says that it is signed by " + manifest.signedBy());
    }
    console.print("");
    new ContentsView(console).print(manifest);
  }
}
