package dev.tfbundle.cli.commands;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.site.routes.BundleSite;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.site.server.ListenAddresses;
import dev.tfbundle.site.server.ReloadingSite;
import dev.tfbundle.site.server.SiteServer;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.support.io.ShutdownHold;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.TlsIdentity;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "serve",
    description = "Serve bundles to a network, as its registries, mirror and git hosts.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle serve bundle.zip",
      "  bundle serve -listen=:8443 -url=https://tf.example.com:8443 \\",
      "    -tls-cert=chain.pem -tls-key=key.pem /opt/terraform"
    })
public final class ServeCommand extends Subcommand {
  @Parameters(paramLabel = "BUNDLE", arity = "1..*", description = "Zips or installed directories.")
  List<Path> bundles = List.of();

  @Mixin VerifyFlags flags = new VerifyFlags();

  @Option(
      names = "-listen",
      paramLabel = "HOST:PORT",
      order = 3,
      description = "Where to listen (default: 127.0.0.1:8080).")
  String listen = "127.0.0.1:8080";

  @Option(
      names = "-url",
      paramLabel = "URL",
      order = 4,
      description = "The URL at which clients reach the server (default: from -listen).")
  @Nullable String url;

  @Option(
      names = "-tls-cert",
      paramLabel = "FILE",
      order = 5,
      description = "Serve HTTPS with this PEM certificate chain.")
  @Nullable Path certificate;

  @Option(
      names = "-tls-key",
      paramLabel = "FILE",
      order = 6,
      description = "The certificate's PEM private key.")
  @Nullable Path key;

  @Override
  public void run(CommandContext context) throws IOException {
    InetSocketAddress address;
    String prefix;
    try {
      address = ListenAddresses.listening(listen);
      prefix = url == null ? "" : ListenAddresses.prefixOf(url);
    } catch (Failure failure) {
      throw new UsageFailure(String.join(" ", failure.problems()));
    }
    if (url == null && address.getAddress().isAnyLocalAddress()) {
      throw new UsageFailure(
          "-listen="
              + listen
              + " is every address of this machine. Add -url, to say which one clients use.");
    }
    Console console = context.console();
    try (SiteServer server = SiteServer.listen(address, tls(context))) {
      String listening = listen.substring(0, listen.lastIndexOf(':') + 1) + server.port();
      String base =
          url != null
              ? url.replaceFirst("/+$", "")
              : (key == null ? "http://" : "https://") + listening;
      ReloadingSite site = open(base, context);
      try (ShutdownHold shutdown = ShutdownHold.hold();
          site;
          server) {
        // Links in replies start from -url if it is given, and otherwise from the host that was
        // asked.
        SiteServer.Answers answers =
            (origin, method, path, query, body) ->
                site.answer(
                    url == null && !origin.isEmpty() ? origin : base, method, path, query, body);
        server.start(prefix, answers, exchange -> console.note(logLine(exchange)));
        warn(address, site.warnings(), console);
        announce(base, listening, server.port(), site.warnings(), console);
        shutdown.await();
        console.note("Stopping. Running downloads have a minute to finish.");
      }
    }
  }

  private javax.net.ssl.@Nullable SSLContext tls(CommandContext context) {
    if (certificate == null && key == null) {
      return null;
    }
    if (certificate == null || key == null) {
      throw new UsageFailure("-tls-cert and -tls-key go together. They may name the same file.");
    }
    TlsIdentity identity = TlsIdentity.read(context.resolve(certificate), context.resolve(key));
    Instant end = identity.certificate().getNotAfter().toInstant();
    if (end.isBefore(Instant.now())) {
      context.console().warn("The certificate expired at " + end + ", so clients will refuse it.");
    }
    return identity.serverContext();
  }

  private ReloadingSite open(String base, CommandContext context) throws IOException {
    List<Path> paths = bundles.stream().map(context::resolve).toList();
    Verifier.Demands demands = flags.demands(context);
    SignatureVerifier signatureVerifier = VerifyFlags.signatureVerifier(context);
    EphemeralSigningKey siteKey = new EphemeralSigningKey();
    return new ReloadingSite(
        paths,
        () ->
            BundleSite.open(
                paths,
                base,
                demands,
                signatureVerifier,
                siteKey,
                ExternalNetworkSettings.of(
                    ExternalPrefixes.NONE, context.environment(), context.console())),
        context.console());
  }

  private void warn(InetSocketAddress address, List<String> warnings, Console console) {
    warnings.forEach(console::warn);
    console.note("There is no log-in: whoever can reach this server can read all that it serves.");
    if (key == null && !address.getAddress().isLoopbackAddress()) {
      console.warn(
          "This listens beyond loopback without TLS, and clients send their registry tokens to it."
              + " Add -tls-cert and -tls-key, or let only a TLS proxy reach it.");
    }
  }

  private void announce(
      String base, String listening, int port, List<String> warnings, Console console) {
    if (json) {
      console.printJson(
          JsonWriter.object("url", base, "listen", listening, "port", port, "remarks", warnings));
    } else {
      console.print("Listening on " + listening + ". The set-up for clients is at " + base + "/");
    }
    console.flush();
  }

  private static String logLine(SiteServer.Exchange exchange) {
    String path = UrlPaths.escape(exchange.path().replaceFirst("^/", ""));
    return Console.printable(
        String.join(
                " ",
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
                exchange.client(),
                UrlPaths.escape(exchange.method()),
                "/" + path,
                exchange.status() + " " + exchange.bytes(),
                requireNonNullElse(exchange.problem(), ""))
            .strip());
  }
}
