package dev.tfbundle.site.routes;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import java.util.Map;
import java.util.function.Function;

/**
 * What a command is told of the air-gapped network, besides what its bundles record.
 *
 * @param hostBlocks the services that the user's CLI config gives a host
 */
public record ExternalNetworkSettings(
    ExternalPrefixes external, Function<Hostname, Map<String, String>> hostBlocks) {
  public static final ExternalNetworkSettings NONE =
      new ExternalNetworkSettings(ExternalPrefixes.NONE, host -> Map.of());

  /** The CLI config is read only if a redirect needs it. */
  public static ExternalNetworkSettings of(
      ExternalPrefixes external, Environment environment, Reporter reporter) {
    return new ExternalNetworkSettings(
        external,
        host ->
            CliConfig.load(
                    environment,
                    host.equals(Tool.OPENTOFU.defaultHost()) ? Tool.OPENTOFU : Tool.TERRAFORM,
                    reporter)
                .services(host)
                .orElse(Map.of()));
  }
}
