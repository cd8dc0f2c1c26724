package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.manifest.ManifestModulesJson;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.install.Installer;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "install",
    description = "Verify a bundle, then merge it into a directory.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle install bundle.zip /opt/terraform",
      "  bundle install -key=builder.asc -layout=packed update.zip /srv/mirror"
    })
public final class InstallCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "BUNDLE", description = "A zip or an extracted folder.")
  Path bundle = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description = "The directory to merge into. It is created if needed.")
  Path directory = Path.of("");

  @Mixin VerifyFlags flags = new VerifyFlags();

  @Option(
      names = "-layout",
      paramLabel = "LAYOUT",
      order = 3,
      description = "unpacked or packed. Default: the directory's, or else the bundle's.")
  @Nullable Layout layout;

  @Override
  public void run(CommandContext context) throws IOException {
    Console console = context.console();
    try (BundleFiles files = BundleFiles.open(context.resolve(bundle))) {
      VerifiedBundle verified = flags.verifyContent(files, context);
      Installer.Result result =
          Installer.install(verified, context.resolve(directory), layout, console);
      result
          .replaced()
          .forEach(root -> console.warn(root.pathOf("") + " was replaced by this bundle's."));
      if (json) {
        console.printJson(
            JsonWriter.object(
                "directory",
                context.resolve(directory).normalize(),
                "installed",
                result.written().stream()
                    .map(record -> ManifestWriter.toJson(record.id()))
                    .toList(),
                "installed_modules",
                result.modules().stream().map(ManifestModulesJson::of).toList(),
                "proved",
                verified.claims().proved(),
                "not_proved",
                verified.claims().notProved(),
                "manifest",
                ManifestWriter.toJson(result.manifest())));
      } else {
        VerifyFlags.print(verified.claims(), console);
        result.written().forEach(record -> console.print("Installed " + record.id()));
        result.modules().forEach(module -> console.print("Installed module " + module));
        console.print(
            directory
                + " holds "
                + MessageText.count(result.manifest().selected().size(), "package")
                + ", "
                + result.written().size()
                + " of them new."
                + (result.modules().isEmpty()
                    ? ""
                    : " It also gained "
                        + MessageText.count(result.modules().size(), "module")
                        + "."));
      }
    }
  }
}
