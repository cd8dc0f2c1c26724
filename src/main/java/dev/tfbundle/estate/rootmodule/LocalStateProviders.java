package dev.tfbundle.estate.rootmodule;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the providers that a root module's local state names. Nothing else in it is kept. */
public final class LocalStateProviders {
  private static final Pattern PROVIDER = Pattern.compile("provider\\[\"([^\"]+)\"]");

  private LocalStateProviders() {}

  /** The state files of its workspaces that exist. */
  public static List<Path> filesIn(Path rootModule) {
    return Stream.concat(
            Stream.of(rootModule),
            Disk.children(rootModule.resolve("terraform.tfstate.d")).stream())
        .map(workspace -> workspace.resolve("terraform.tfstate"))
        .filter(Files::isRegularFile)
        .toList();
  }

  /**
   * Those among {@code candidates} that some workspace names; all of them if its state is encrypted
   * or damaged.
   */
  static Set<ProviderAddress> naming(Path rootModule, Set<ProviderAddress> candidates) {
    Set<ProviderAddress> named = new TreeSet<>();
    for (Path file : candidates.isEmpty() ? List.<Path>of() : filesIn(rootModule)) {
      Optional<Set<String>> addresses = providersIn(file);
      candidates.stream()
          .filter(address -> addresses.isEmpty() || addresses.get().contains(address.toString()))
          .forEach(named::add);
    }
    return named;
  }

  /** Read as a stream, since state may be far larger than any other file. */
  private static Optional<Set<String>> providersIn(Path file) {
    Set<String> addresses = new HashSet<>();
    try (InputStream in = Files.newInputStream(file);
        JsonParser state = Json.tokens(in)) {
      while (state.nextToken() != null) {
        if (state.currentToken() == JsonToken.VALUE_STRING
            && "encrypted_data".equals(state.currentName())) {
          return Optional.empty();
        }
        if (state.currentToken() == JsonToken.VALUE_STRING
            && "provider".equals(state.currentName())) {
          PROVIDER
              .matcher(state.getText())
              .results()
              .forEach(found -> addresses.add(found.group(1)));
        }
      }
      return Optional.of(addresses);
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }
}
