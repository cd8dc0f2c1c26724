package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import java.time.Duration;
import java.util.Optional;

/** How patient to be with the network. */
public record NetworkSettings(
    boolean offline, int metadataRetries, int downloadRetries, Duration timeout) {
  private static final int DEFAULT_RETRIES = 3;
  private static final int DEFAULT_TIMEOUT_SECONDS = 30;

  public static NetworkSettings from(Environment environment, CliConfig config, boolean offline) {
    int retries =
        number(
                environment
                    .get("TF_REGISTRY_DISCOVERY_RETRY")
                    .or(() -> config.registryProtocol("retry_count")),
                0)
            .orElse(DEFAULT_RETRIES);
    int seconds =
        number(
                environment
                    .get("TF_REGISTRY_CLIENT_TIMEOUT")
                    .or(() -> config.registryProtocol("request_timeout_seconds")),
                1)
            .orElse(DEFAULT_TIMEOUT_SECONDS);
    return new NetworkSettings(
        offline,
        retries,
        number(environment.get("TF_PROVIDER_DOWNLOAD_RETRY"), 0)
            .orElse(Math.max(retries, DEFAULT_RETRIES)),
        Duration.ofSeconds(seconds));
  }

  // Terraform ignores a value that it cannot use, so a set-up that suits it must not fail here.
  private static Optional<Integer> number(Optional<String> text, int lowest) {
    return text.filter(digits -> digits.matches("[0-9]{1,6}"))
        .map(Integer::valueOf)
        .filter(value -> value >= lowest);
  }
}
