package dev.tfbundle.terraform.clientconfig;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** An {@code include} or {@code exclude} pattern: the leading parts that an address must have. */
public record ProviderPattern(List<String> fixedParts) {
  static ProviderPattern parse(String text, Tool tool) {
    List<String> parts = new ArrayList<>(List.of(text.split("/", -1)));
    if (parts.size() == 2) {
      parts.add(0, tool.defaultHost().toString());
    }
    List<String> fixed =
        new ArrayList<>(
            parts.stream()
                .takeWhile(part -> !part.equals("*"))
                .map(ProviderAddress::fold)
                .toList());
    if (parts.size() != 3
        || fixed.stream().anyMatch(part -> part.isEmpty() || part.contains("*"))
        || !parts.stream().skip(fixed.size()).allMatch("*"::equals)) {
      throw new Failure(
          MessageText.quote(text)
              + " is not a provider pattern. Write [host/]namespace/type, where * stands for a"
              + " whole part and all parts after it.");
    }
    if (!fixed.isEmpty()) {
      fixed.set(0, Hostname.parse(fixed.get(0)).toString());
    }
    return new ProviderPattern(fixed);
  }

  boolean matches(ProviderAddress address) {
    return List.of(address.host().toString(), address.namespace(), address.type())
        .subList(0, fixedParts.size())
        .equals(fixedParts);
  }

  static ProviderPattern exactly(ProviderAddress address) {
    return new ProviderPattern(
        List.of(address.host().toString(), address.namespace(), address.type()));
  }

  @Override
  public String toString() {
    return Stream.concat(fixedParts.stream(), Stream.of("*", "*", "*"))
        .limit(3)
        .collect(joining("/"));
  }
}
