package dev.tfbundle.estate.code;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The blocks of one module that bear on what it needs, after override files have had their say. */
final class ModuleDeclarations {
  /** The name of a provider, a provider block or a module call, and where it stands. */
  record Use(String name, SourcePosition at) {}

  private static final Pattern PLAIN_NAME = Pattern.compile("[a-z0-9]{1,32}");

  final Map<String, BodyItem> requiredProviders = new LinkedHashMap<>();
  final List<RequiredVersion> coreDemands = new ArrayList<>();
  final LocalsOrVariables<BodyItem> locals = LocalsOrVariables.ofLocals();
  final LocalsOrVariables<Map<String, BodyItem>> variables = LocalsOrVariables.ofVariables();
  BackendBlock backend = BackendBlock.NONE;

  /** The arguments of each provider block, by name and alias, and of each module block, by name. */
  final Map<Use, BlockArguments> providerBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  final Map<Use, BlockArguments> moduleBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  /** A Terraform Stack's blocks that name another Stack. A component is always a module. */
  final Map<Use, BlockArguments> stackBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  private final Map<String, Use> resources = new LinkedHashMap<>();
  private final Map<String, Use> firstUses = new HashMap<>();
  private final List<BodyItem> imports = new ArrayList<>();

  void read(Expr.Body file, boolean override) {
    List<RequiredVersion> versions = new ArrayList<>();
    for (BodyItem block : file.items()) {
      switch (block.key()) {
        case "terraform" -> {
          block
              .children("required_providers")
              .forEach(list -> list.children().forEach(entry -> require(entry, override)));
          block.children("required_version").stream()
              .filter(item -> item.value() instanceof Expr.Literal)
              .forEach(item -> versions.add(new RequiredVersion(item, false)));
          backend = backend.replacedBy(block);
        }
        case "language" ->
            block.children("compatible_with").stream()
                .flatMap(with -> with.children("opentofu").stream())
                .forEach(item -> versions.add(new RequiredVersion(item, true)));
        case "locals" -> locals.add(block);
        case "variable" -> variables.add(block);
        case "provider" -> block.children().forEach(this::readProvider);
        case "module" -> block.children().forEach(call -> readModule(call, override));
        case "resource", "data", "ephemeral", "action" -> readResources(block);
        case "check" ->
            block.children().forEach(check -> check.children("data").forEach(this::readResources));
        case "import" ->
            block.bodies().forEach(body -> imports.add(new BodyItem(block.at(), "import", body)));
        default -> {}
      }
    }
    if (override && !versions.isEmpty()) {
      coreDemands.clear();
    }
    coreDemands.addAll(versions);
  }

  /** A Stack calls its components, and any embedded stacks, as a module calls modules. */
  void readStack(Expr.Body file) {
    for (BodyItem block : file.items()) {
      switch (block.key()) {
        case "required_providers" ->
            block.children().forEach(entry -> requiredProviders.putIfAbsent(entry.key(), entry));
        case "component" -> block.children().forEach(call -> readModule(call, true));
        case "stack" -> block.children().forEach(this::readEmbeddedStack);
        case "removed" -> block.bodies().forEach(body -> readRemoved(block.at(), body));
        case "locals" -> locals.add(block);
        default -> {}
      }
    }
  }

  private void readEmbeddedStack(BodyItem call) {
    call.bodies().forEach(body -> merge(stackBlocks, new Use(call.key(), call.at()), body));
  }

  private void readRemoved(SourcePosition at, Expr.Body body) {
    List<String> from =
        body.named("from").stream().flatMap(item -> reference(item.value()).stream()).toList();
    merge(
        from.contains("stack") && !from.contains("component") ? stackBlocks : moduleBlocks,
        new Use("removed-" + (moduleBlocks.size() + stackBlocks.size()), at),
        body);
  }

  private void require(BodyItem entry, boolean override) {
    BodyItem earlier = requiredProviders.put(entry.key(), entry);
    if (earlier != null && !override) {
      throw entry
          .at()
          .error(
              "The provider "
                  + MessageText.quote(entry.key())
                  + " is already required at "
                  + earlier.at()
                  + ".");
    }
  }

  void readProvider(BodyItem named) {
    for (Expr.Body body : named.bodies()) {
      String alias = body.named("alias").stream().map(BodyItem::string).findFirst().orElse("");
      merge(providerBlocks, new Use(named.key() + "." + alias, named.at()), body);
    }
  }

  private void readModule(BodyItem call, boolean override) {
    Use name = new Use(call.key(), call.at());
    if (moduleBlocks.containsKey(name) && !override) {
      throw call.at().error("The module " + MessageText.quote(call.key()) + " is called twice.");
    }
    call.bodies().forEach(body -> merge(moduleBlocks, name, body));
  }

  private static void merge(Map<Use, BlockArguments> blocks, Use name, Expr.Body body) {
    blocks.computeIfAbsent(name, unused -> new BlockArguments()).add(body);
  }

  /** One use stands for all of a plain name. Any other may be at fault, and so keeps its place. */
  private Use shared(Use use) {
    return PLAIN_NAME.matcher(use.name()).matches()
        ? firstUses.computeIfAbsent(use.name(), unused -> use)
        : use;
  }

  private void readResources(BodyItem block) {
    for (BodyItem type : block.children()) {
      for (BodyItem resource : type.children()) {
        String address = block.key() + "." + type.key() + "." + resource.key();
        explicitProvider(resource)
            .ifPresentOrElse(
                use -> resources.put(address, shared(use)),
                () ->
                    resources.putIfAbsent(address, shared(new Use(prefix(type.key()), type.at()))));
      }
    }
  }

  /** Every use of a provider by a resource, or by an import that has no resource block. */
  Set<Use> uses() {
    Set<Use> uses = new LinkedHashSet<>();
    resources.values().forEach(uses::add);
    for (BodyItem block : imports) {
      List<String> target = block.child("to").map(to -> reference(to.value())).orElse(List.of());
      if (target.size() > 1
          && !target.get(0).equals("module")
          && !resources.containsKey("resource." + target.get(0) + "." + target.get(1))) {
        uses.add(
            shared(
                explicitProvider(block)
                    .orElseGet(() -> new Use(prefix(target.get(0)), block.at()))));
      }
    }
    return uses;
  }

  private static Optional<Use> explicitProvider(BodyItem block) {
    // A nested block that happens to be called "provider" is the resource's own business.
    return block
        .child("provider")
        .filter(item -> !(item.value() instanceof Expr.Body))
        .map(
            item -> {
              List<String> names = reference(item.value());
              if (names.isEmpty()) {
                throw item.at().error("\"provider\" must name a provider, as in aws or aws.west.");
              }
              return new Use(names.get(0), item.at());
            });
  }

  /** The leading names of a reference, which JSON and old configurations write as a string. */
  private static List<String> reference(Expr expression) {
    List<String> names = new ArrayList<>();
    Expr rest =
        expression instanceof Expr.Template template && template.parts().size() == 1
            ? template.parts().get(0)
            : expression;
    for (; rest instanceof Expr.Access access; rest = access.target()) {
      names.add(access.key() instanceof Expr.Literal key ? key.text() : "");
    }
    if (rest instanceof Expr.Literal text) {
      return List.of(text.text().replaceFirst("^\\$\\{", "").split("[.\\[}]", -1));
    }
    if (!(rest instanceof Expr.Name root)) {
      return List.of();
    }
    names.add(root.name());
    Collections.reverse(names);
    return names;
  }

  private static String prefix(String resourceType) {
    return resourceType.split("_", 2)[0];
  }
}
