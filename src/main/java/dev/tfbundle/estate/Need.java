package dev.tfbundle.estate;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.model.Constraints;
import java.util.List;

/** One place that asks for a provider, with the constraint written there, if any. */
public record Need(Position at, Constraints constraints) {
  public static Constraints pool(List<Need> needs) {
    return needs.stream().map(Need::constraints).reduce(Constraints.ANY, Constraints::and);
  }

  /** One line for each constraint, with its file and line. */
  public static String describe(List<Need> needs) {
    return needs.stream()
        .filter(need -> !need.constraints.equals(Constraints.ANY))
        .map(need -> "\n" + need.at + " requires \"" + need.constraints + "\"")
        .distinct()
        .collect(joining());
  }
}
