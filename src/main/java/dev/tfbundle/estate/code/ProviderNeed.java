package dev.tfbundle.estate.code;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Constraints;
import java.util.List;

/** One place that asks for a provider, with the constraint written there, if any. */
public record ProviderNeed(SourcePosition at, Constraints constraints) {
  public static Constraints pool(List<ProviderNeed> needs) {
    return needs.stream().map(ProviderNeed::constraints).reduce(Constraints.ANY, Constraints::and);
  }

  /** One line for each constraint, with its file and line. */
  public static String describe(List<ProviderNeed> needs) {
    return needs.stream()
        .filter(need -> !need.constraints.equals(Constraints.ANY))
        .map(need -> "\n" + need.at + " requires \"" + need.constraints + "\"")
        .distinct()
        .collect(joining());
  }
}
