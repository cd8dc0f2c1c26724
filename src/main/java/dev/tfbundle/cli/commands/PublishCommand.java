package dev.tfbundle.cli.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.upload.enterprise.EnterprisePublisher;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "publish",
    description = "Register bundles as a version in Terraform Enterprise.",
    footerHeading =
        "%nThe token comes from TFE_TOKEN, or from Terraform's credentials for the"
            + " host.%n%nExamples:%n",
    footer = {
      "  bundle publish -host=tfe.example.com -url=https://files.example.com/b.zip \\",
      "      terraform_1.11.4-bundle2026122006_linux_amd64.zip"
    })
public final class PublishCommand extends Subcommand {
  @Parameters(paramLabel = "ZIP", arity = "1..*", description = "One bundle for each architecture.")
  List<Path> zips = new ArrayList<>();

  @Option(
      names = "-host",
      paramLabel = "HOST",
      order = 1,
      description = "Terraform Enterprise's host (also TFE_HOSTNAME or TFE_ADDRESS).")
  @Nullable String host;

  @Option(
      names = "-url",
      paramLabel = "URL",
      order = 2,
      description = "Where the agents download a zip. One for each, in the same order.")
  List<String> urls = new ArrayList<>();

  @Option(
      names = "-name",
      paramLabel = "VERSION",
      order = 3,
      description = "The version's name. Default: from the file name.")
  @Nullable String name;

  @Option(
      names = "-force",
      order = 4,
      description = "Replace a version, or an upload, that has other content.")
  boolean force;

  @Option(names = "-dry-run", order = 5, description = "Print the request, and do not send it.")
  boolean dryRun;

  @Option(
      names = "-skip-url-check",
      order = 6,
      description = "Do not check that each URL serves its zip.")
  boolean skipUrlCheck;

  @Option(names = "-upload", order = 7, description = "First PUT each zip to its -url.")
  boolean upload;

  @Override
  public void run(CommandContext context) {
    if (urls.size() != zips.size()) {
      throw new UsageFailure("Give one -url for each zip, in the same order.");
    }
    String address =
        Optional.ofNullable(host)
            .or(() -> context.environment().get("TFE_HOSTNAME", "TFE_ADDRESS"))
            .orElseThrow(() -> new UsageFailure("Name Terraform Enterprise's host with -host."));
    Hostname hostname =
        Hostname.parseAllowingPunycode(
            address.replaceFirst("^https://", "").replaceFirst("/$", ""));
    EnterprisePublisher.Order order =
        new EnterprisePublisher.Order(
            hostname,
            zips.stream().map(context::resolve).toList(),
            urls,
            name,
            force,
            dryRun,
            skipUrlCheck,
            upload);
    Console console = context.console();
    EnterprisePublisher.Outcome outcome =
        EnterprisePublisher.publish(
            order, context.environment(), context.trustedKeys().get(), console);
    print(outcome, hostname, console);
  }

  private void print(EnterprisePublisher.Outcome outcome, Hostname hostname, Console console) {
    String action =
        Map.of("", "unchanged", "POST", "created", "PATCH", "updated")
            .getOrDefault(outcome.method(), "");
    // A download URL may be signed, and its signature is as good as a password.
    String body = SecretMasker.scrub(new String(JsonWriter.pretty(outcome.body()), UTF_8));
    if (!json) {
      outcome
          .uploaded()
          .forEach(url -> console.print((dryRun ? "Would upload to " : "Uploaded to ") + url));
    }
    if (json) {
      console.printJson(
          JsonWriter.object(
              "name",
              outcome.name(),
              "action",
              action,
              "dry_run",
              dryRun,
              "uploaded",
              outcome.uploaded(),
              "architectures",
              outcome.architectures().stream()
                  .map(
                      each ->
                          JsonWriter.object(
                              "arch",
                              each.arch(),
                              "url",
                              SecretMasker.scrub(each.url()),
                              "sha256",
                              each.sha256()))
                  .toList(),
              "request",
              outcome.method().isEmpty()
                  ? null
                  : JsonWriter.object(
                      "method",
                      outcome.method(),
                      "url",
                      outcome.url(),
                      "body",
                      Json.parse(body, "The request"))));
    } else if (dryRun && !outcome.method().isEmpty()) {
      console.printText(
          outcome.method()
              + " "
              + outcome.url()
              + "\nAuthorization: Bearer ***\nContent-Type: "
              + EnterprisePublisher.MEDIA_TYPE
              + "\n\n"
              + body);
    } else {
      console.print("Version " + outcome.name() + " on " + hostname + ": " + action + ".");
      outcome
          .architectures()
          .forEach(
              each ->
                  console.print(
                      "  linux_" + each.arch() + "  " + each.sha256() + "  " + each.url()));
    }
  }
}
