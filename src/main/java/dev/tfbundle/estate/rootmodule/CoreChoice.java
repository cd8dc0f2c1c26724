package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The core that a root module runs with. It is a pure function of its arguments.
 *
 * @param core what the code is read as, and its providers are chosen for
 * @param fits whether that core is a bundled one, and {@code init} accepts it
 * @param unmet the pins that this core does not meet
 */
public record CoreChoice(Core core, boolean fits, List<CoreVersionPin> unmet) {
  /**
   * The newest of the bundled cores that {@code init} accepts and the pins allow. A pin that none
   * of them meets is skipped.
   *
   * @param bundled the newest first
   * @param named the user's own choice, which always wins
   */
  public static CoreChoice of(
      Tool tool,
      List<Core> bundled,
      @Nullable Core named,
      List<CoreVersionPin> pins,
      List<RequiredVersion> demands) {
    if (named != null) {
      return new CoreChoice(named, accepts(demands, named), List.of());
    }
    if (bundled.isEmpty()) {
      // Users bring their own core, and a pin says which.
      Version pinned =
          pins.stream()
              .flatMap(pin -> pin.versions().exact().stream())
              .filter(version -> new Core(tool, version).readsLockFiles())
              .findFirst()
              .orElse(null);
      return new CoreChoice(new Core(tool, pinned), false, List.of());
    }
    List<Core> left = narrowed(bundled, core -> accepts(demands, core));
    for (CoreVersionPin pin : pins) {
      left = narrowed(left, pin::allows);
    }
    // OpenTofu 1.12 accepts a required_version that it does not meet, but one that does is better.
    Core core =
        narrowed(
                left,
                each ->
                    demands.stream().allMatch(demand -> demand.versionWarningFor(each).isEmpty()))
            .get(0);
    return new CoreChoice(
        core, accepts(demands, core), pins.stream().filter(pin -> !pin.allows(core)).toList());
  }

  /**
   * The versions to bundle for a root module: the pinned ones, or else any that its code allows.
   */
  public static Constraints wanted(List<CoreVersionPin> pins, List<RequiredVersion> demands) {
    Constraints all = RequiredVersion.pool(demands);
    for (CoreVersionPin pin : pins) {
      all = all.and(pin.versions());
    }
    // Where they contradict each other, init fails unless required_version is met.
    return all.exact().isEmpty() || all.allows(all.exact().get())
        ? all
        : RequiredVersion.pool(demands);
  }

  private static boolean accepts(List<RequiredVersion> demands, Core core) {
    return demands.stream()
        .noneMatch(demand -> demand.binds(core) && demand.versionWarningFor(core).isPresent());
  }

  private static List<Core> narrowed(List<Core> cores, Predicate<Core> wanted) {
    List<Core> left = cores.stream().filter(wanted).toList();
    return left.isEmpty() ? cores : left;
  }
}
