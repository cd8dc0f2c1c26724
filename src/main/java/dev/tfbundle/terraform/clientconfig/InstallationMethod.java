package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One block of {@code provider_installation}. The location is a mirror's path, URL or template. */
public record InstallationMethod(
    Kind kind, String location, List<ProviderPattern> include, List<ProviderPattern> exclude) {
  /** Where providers come from. */
  public enum Kind {
    DIRECT,
    FILESYSTEM_MIRROR,
    NETWORK_MIRROR,
    OCI_MIRROR
  }

  public static InstallationMethod forEverything(Kind kind, String location) {
    return new InstallationMethod(kind, location, List.of(), List.of());
  }

  static InstallationMethod parse(BodyItem block, Tool tool) {
    List<String> names =
        Stream.of(Kind.values()).map(kind -> kind.name().toLowerCase(Locale.ROOT)).toList();
    if (!names.contains(block.key())) {
      throw block
          .at()
          .error(
              "Unknown installation method "
                  + MessageText.quote(block.key())
                  + ". "
                  + MessageText.suggest(block.key(), names));
    }
    Kind kind = Kind.valueOf(block.key().toUpperCase(Locale.ROOT));
    String location =
        switch (kind) {
          case FILESYSTEM_MIRROR -> required(block, "path");
          case NETWORK_MIRROR -> required(block, "url");
          case OCI_MIRROR -> required(block, "repository_template");
          case DIRECT -> "";
        };
    return new InstallationMethod(
        kind, location, patterns(block, "include", tool), patterns(block, "exclude", tool));
  }

  private static String required(BodyItem block, String name) {
    return block
        .child(name)
        .orElseThrow(() -> block.at().error(block.key() + " needs a \"" + name + "\"."))
        .string();
  }

  private static List<ProviderPattern> patterns(BodyItem block, String name, Tool tool) {
    return block.children(name).stream()
        .flatMap(item -> item.value().oneOrMany().stream())
        .map(value -> value.parse(name, text -> ProviderPattern.parse(text, tool)))
        .toList();
  }

  public boolean covers(ProviderAddress address) {
    return (include.isEmpty() || include.stream().anyMatch(pattern -> pattern.matches(address)))
        && exclude.stream().noneMatch(pattern -> pattern.matches(address));
  }
}
