package dev.tfbundle.estate;

import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.hcl.Position;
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
final class Declarations {
  /** The name of a provider, a provider block or a module call, and where it stands. */
  record Use(String name, Position at) {}

  private static final Pattern PLAIN_NAME = Pattern.compile("[a-z0-9]{1,32}");

  final Map<String, Item> requiredProviders = new LinkedHashMap<>();
  final List<CoreDemand> coreDemands = new ArrayList<>();
  final Definitions<Item> locals = Definitions.ofLocals();
  final Definitions<Map<String, Item>> variables = Definitions.ofVariables();
  Backend backend = Backend.NONE;

  /** The arguments of each provider block, by name and alias, and of each module block, by name. */
  final Map<Use, BlockArguments> providerBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  final Map<Use, BlockArguments> moduleBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  /** A Terraform Stack's blocks that name another Stack. A component is always a module. */
  final Map<Use, BlockArguments> stackBlocks = new TreeMap<>(Comparator.comparing(Use::name));

  private final Map<String, Use> resources = new LinkedHashMap<>();
  private final Map<String, Use> firstUses = new HashMap<>();
  private final List<Item> imports = new ArrayList<>();

  void read(Expr.Body file, boolean override) {
    List<CoreDemand> versions = new ArrayList<>();
    for (Item block : file.items()) {
      switch (block.key()) {
        case "terraform" -> {
          block
              .children("required_providers")
              .forEach(list -> list.children().forEach(entry -> require(entry, override)));
          block.children("required_version").stream()
              .filter(item -> item.value() instanceof Expr.Literal)
              .forEach(item -> versions.add(new CoreDemand(item, false)));
          backend = backend.replacedBy(block);
        }
        case "language" ->
            block.children("compatible_with").stream()
                .flatMap(with -> with.children("opentofu").stream())
                .forEach(item -> versions.add(new CoreDemand(item, true)));
        case "locals" -> locals.add(block);
        case "variable" -> variables.add(block);
        case "provider" -> block.children().forEach(this::readProvider);
        case "module" -> block.children().forEach(call -> readModule(call, override));
        case "resource", "data", "ephemeral", "action" -> readResources(block);
        case "check" ->
            block.children().forEach(check -> check.children("data").forEach(this::readResources));
        case "import" ->
            block.bodies().forEach(body -> imports.add(new Item(block.at(), "import", body)));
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
    for (Item block : file.items()) {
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

  private void readEmbeddedStack(Item call) {
    call.bodies().forEach(body -> merge(stackBlocks, new Use(call.key(), call.at()), body));
  }

  private void readRemoved(Position at, Expr.Body body) {
    List<String> from =
        body.named("from").stream().flatMap(item -> reference(item.value()).stream()).toList();
    merge(
        from.contains("stack") && !from.contains("component") ? stackBlocks : moduleBlocks,
        new Use("removed-" + (moduleBlocks.size() + stackBlocks.size()), at),
        body);
  }

  private void require(Item entry, boolean override) {
    Item earlier = requiredProviders.put(entry.key(), entry);
    if (earlier != null && !override) {
      throw entry
          .at()
          .error(
              "The provider "
                  + Words.quote(entry.key())
                  + " is already required at "
                  + earlier.at()
                  + ".");
    }
  }

  void readProvider(Item named) {
    for (Expr.Body body : named.bodies()) {
      String alias = body.named("alias").stream().map(Item::string).findFirst().orElse("");
      merge(providerBlocks, new Use(named.key() + "." + alias, named.at()), body);
    }
  }

  private void readModule(Item call, boolean override) {
    Use name = new Use(call.key(), call.at());
    if (moduleBlocks.containsKey(name) && !override) {
      throw call.at().error("The module " + Words.quote(call.key()) + " is called twice.");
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

  private void readResources(Item block) {
    for (Item type : block.children()) {
      for (Item resource : type.children()) {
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
    for (Item block : imports) {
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

  private static Optional<Use> explicitProvider(Item block) {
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
