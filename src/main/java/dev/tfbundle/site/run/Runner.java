package dev.tfbundle.site.run;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.format.manifest.CodeSettings;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.relock.LocalBundle;
import dev.tfbundle.site.relock.WorkingRoot;
import dev.tfbundle.site.routes.Site;
import dev.tfbundle.site.server.Addresses;
import dev.tfbundle.site.server.SiteServer;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.clientconfig.RedirectedConfig;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.trust.Authenticator;
import dev.tfbundle.terraform.trust.PassingKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Serves a bundle on loopback for as long as one command runs. {@code cores} is where unpacked
 * cores are kept.
 */
public record Runner(
    Path bundle,
    Verifier.Demands demands,
    Authenticator authenticator,
    Path cores,
    Environment environment,
    Reporter reporter) {
  private static final String LOOPBACK = "127.0.0.1";
  private static final Set<String> SERVED = Set.of("providers.v1", "modules.v1");

  /** Returns the command's exit status. {@code core} is a version that the user asked for. */
  public int run(Invocation command, @Nullable String core) throws IOException {
    // Other users of this machine can reach the port, but cannot guess the path.
    String prefix = "/" + UUID.randomUUID();
    Lacks lacks = new Lacks();
    try (SiteServer server = SiteServer.listen(Addresses.listening(LOOPBACK + ":0"), null);
        Site site =
            Site.open(
                List.of(bundle),
                "http://" + LOOPBACK + ":" + server.port() + prefix,
                demands,
                authenticator,
                new PassingKey());
        LocalBundle local = LocalBundle.servedFrom(site.library())) {
      WorkingRoot root =
          new WorkingRoot(
              local,
              local.options(Exclusions.NONE, CodeSettings.NONE, environment),
              command.upgrades(),
              reporter);
      site.library().warnings().forEach(reporter::warn);
      site.remarks().forEach(reporter::note);
      CommandVariables variables = new CommandVariables(environment);
      variables.bypassProxiesFor(LOOPBACK);
      variables.addGitSettings(site.gitSettings());
      variables.putAll(cliConfig(site, command));

      Path directory = command.directory(environment);
      Optional<HeldPackage> held =
          new CommandCore(site.library(), local.manifest(), root, environment, reporter)
              .choose(command, core);
      if (held.isPresent()) {
        variables.putFirstOnPath(
            new UnpackedCores(cores, site.library()::temporaryPath, reporter).of(held.get()));
      }
      new UnservedModules(root, environment, reporter).place(command.upgrades());

      server.start(prefix, site::answer, exchange -> log(exchange, lacks));
      int status = Foreground.run(command, variables.environment(), reporter);
      // The last request may not have been logged yet.
      server.close();
      String lock =
          "bundle lock -bundle="
              + environment.display(bundle)
              + " -check -write-missing=missing.hcl "
              + environment.display(directory);
      lacks.describe(root, status != 0, lock).ifPresent(reporter::warn);
      return status;
    }
  }

  private static Manifest manifestOf(Site site) {
    return site.library().manifests().values().iterator().next();
  }

  /** Writes the command's CLI config, and returns the variables that go with it. */
  private Map<String, String> cliConfig(Site site, Invocation command) throws IOException {
    RedirectedConfig config =
        RedirectedConfig.load(
            environment, command.tool().orElse(manifestOf(site).tool()), reporter);
    for (Map.Entry<Hostname, SortedMap<String, String>> host : site.hosts().services().entrySet()) {
      for (Map.Entry<String, String> service : host.getValue().entrySet()) {
        if (SERVED.contains(service.getKey())) {
          config.replace(host.getKey(), service.getKey(), service.getValue());
        } else {
          config.offer(host.getKey(), service.getKey(), service.getValue());
        }
      }
    }
    if (command.tool().isEmpty() && !config.hostsWithFragileTokens().isEmpty()) {
      reporter.warn(
          "The token for "
              + Words.list(config.hostsWithFragileTokens())
              + " travels in a variable with a colon in its name, which some shells drop. If it is"
              + " missed, run terraform or tofu directly, or use a credentials helper.");
    }
    Path file = Files.createDirectory(site.library().temporaryPath()).resolve("cli.tfrc");
    Files.writeString(file, config.render());
    Map<String, String> variables = new HashMap<>(config.tokenVariables());
    variables.put("TF_CLI_CONFIG_FILE", file.toString());
    return variables;
  }

  private void log(SiteServer.Exchange exchange, Lacks lacks) {
    reporter.trace(exchange.method() + " " + exchange.path() + " " + exchange.status());
    lacks.note(exchange.path(), exchange.status());
    String problem = exchange.problem();
    if (exchange.status() >= 500 && problem != null) {
      reporter.warn(problem);
    }
  }
}
