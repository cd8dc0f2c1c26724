package dev.tfbundle.cli.output;

import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Which root modules hold on to each version of each provider. */
final class RootsByProviderVersion {
  private final SortedMap<CoreOrProvider, SortedMap<Version, List<String>>> users =
      new TreeMap<>(CoreOrProvider.ORDER);

  RootsByProviderVersion(List<RootModuleRecord> configurations) {
    for (RootModuleRecord configuration : configurations) {
      for (Map.Entry<ProviderAddress, Version> use : configuration.providers().entrySet()) {
        users
            .computeIfAbsent(use.getKey(), unused -> new TreeMap<>())
            .computeIfAbsent(use.getValue(), unused -> new ArrayList<>())
            .add(configuration.name());
      }
    }
  }

  int count(CoreOrProvider product, Version version) {
    return users
        .getOrDefault(product, Collections.emptySortedMap())
        .getOrDefault(version, List.of())
        .size();
  }

  Table table() {
    Table table = new Table("PROVIDER", "VERSION", "USED BY");
    for (Map.Entry<CoreOrProvider, SortedMap<Version, List<String>>> provider : users.entrySet()) {
      provider
          .getValue()
          .forEach(
              (version, names) -> table.row(provider.getKey(), version, MessageText.list(names)));
    }
    return table;
  }
}
