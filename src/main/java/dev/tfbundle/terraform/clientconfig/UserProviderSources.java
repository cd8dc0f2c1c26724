package dev.tfbundle.terraform.clientconfig;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Where the user's set-up takes providers from, and how to write that beside a bundle. */
final class UserProviderSources {
  private final List<InstallationMethod> methods = new ArrayList<>();
  private final Map<InstallationMethod, List<BodyItem>> otherSettings = new HashMap<>();
  private final List<BodyItem> overrides = new ArrayList<>();

  /** With none of the user's, every provider comes from its registry. */
  static UserProviderSources none() {
    UserProviderSources sources = new UserProviderSources();
    sources.methods.add(InstallationMethod.forEverything(InstallationMethod.Kind.DIRECT, ""));
    return sources;
  }

  static UserProviderSources stated(BodyItem block, Tool tool) {
    UserProviderSources sources = new UserProviderSources();
    for (BodyItem method : block.children()) {
      if (method.key().equals("dev_overrides")) {
        sources.overrides.addAll(method.children());
        continue;
      }
      for (Expr.Body body : method.bodies()) {
        InstallationMethod parsed =
            InstallationMethod.parse(new BodyItem(method.at(), method.key(), body), tool);
        sources.methods.add(parsed);
        sources.otherSettings.put(
            parsed,
            body.items().stream()
                .filter(item -> !item.key().matches("include|exclude|path"))
                .toList());
      }
    }
    return sources;
  }

  static UserProviderSources implied(List<Path> mirrors) {
    UserProviderSources sources = new UserProviderSources();
    List<ProviderPattern> found = new ArrayList<>();
    for (Path mirror : mirrors) {
      List<ProviderPattern> held =
          ImpliedMirrors.providersIn(mirror).stream().map(ProviderPattern::exactly).toList();
      if (!held.isEmpty()) {
        sources.methods.add(
            new InstallationMethod(
                InstallationMethod.Kind.FILESYSTEM_MIRROR, mirror.toString(), held, List.of()));
      }
      found.addAll(held);
    }
    sources.methods.add(
        new InstallationMethod(InstallationMethod.Kind.DIRECT, "", List.of(), found));
    return sources;
  }

  void addFirst(InstallationMethod method) {
    methods.add(0, method);
  }

  boolean hasMirrorFor(ProviderAddress address) {
    return methods.stream()
        .anyMatch(
            method -> method.kind() != InstallationMethod.Kind.DIRECT && method.covers(address));
  }

  /**
   * The tool merges the versions of all sources, so each of the user's leaves out what is {@code
   * bundled}.
   */
  String render(Collection<ProviderAddress> bundled) {
    List<ProviderPattern> patterns = bundled.stream().map(ProviderPattern::exactly).toList();
    StringBuilder text = new StringBuilder("provider_installation {\n");
    if (!overrides.isEmpty()) {
      text.append("dev_overrides " + RedirectingCliConfig.spell(overrides) + "\n");
    }
    methods.forEach(method -> text.append(render(method, patterns)));
    if (!patterns.isEmpty()) {
      text.append("direct {\n" + list("include", patterns) + "}\n");
    }
    return text + "}\n";
  }

  private String render(InstallationMethod method, List<ProviderPattern> bundled) {
    StringBuilder text = new StringBuilder(method.kind().name().toLowerCase(Locale.ROOT) + " {\n");
    if (method.kind() == InstallationMethod.Kind.FILESYSTEM_MIRROR) {
      text.append("path = " + HclStrings.quote(method.location()) + "\n");
    }
    otherSettings
        .getOrDefault(method, List.of())
        .forEach(item -> text.append(RedirectingCliConfig.spell(item)));
    return text
        + list("include", method.include())
        + list("exclude", Stream.concat(method.exclude().stream(), bundled.stream()).toList())
        + "}\n";
  }

  private static String list(String name, List<ProviderPattern> patterns) {
    return patterns.isEmpty()
        ? ""
        : patterns.stream()
            .map(pattern -> HclStrings.quote(pattern.toString()))
            .collect(joining(", ", name + " = [", "]\n"));
  }
}
