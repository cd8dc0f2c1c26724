package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** The settings of a file, merged with those of the files that it includes. */
record MergedTerragruntConfig(TerragruntConfig config, boolean seenByDownloadedCode) {
  /** A block as written, or an unknown value, and the file in which it is to be evaluated. */
  record Block(TerragruntConfig owner, Expr body) {
    Expr get(String key) {
      return owner.attribute(body, key);
    }
  }

  /** The blocks of one type, strongest first. An unknown include may hold any. */
  List<Block> blocks(String type) {
    List<Block> blocks = new ArrayList<>();
    for (TerragruntConfig.Layer layer : config.layers(seenByDownloadedCode)) {
      blocks.addAll(blocks(layer, type));
    }
    return blocks;
  }

  private List<Block> blocks(TerragruntConfig.Layer layer, String type) {
    TerragruntConfig owner = layer.config();
    return owner == null
        ? List.of(new Block(config, layer.path()))
        : owner.blocks(type).stream().map(body -> new Block(owner, body)).toList();
  }

  /** The strongest block of a type that sets this attribute, or that may. */
  Optional<Block> setting(String type, String key) {
    return blocks(type).stream().filter(block -> !block.get(key).isNull()).findFirst();
  }

  /** The strongest block of each label. One that is wholly unknown has the empty label. */
  Map<String, Block> labelled(String type) {
    Map<String, Block> found = new LinkedHashMap<>();
    for (Block all : blocks(type)) {
      if (all.body() instanceof Expr.Unknown) {
        found.putIfAbsent("", all);
      } else if (!all.body().isNull()) {
        for (BodyItem item : new BodyItem(all.body().at(), type, all.body()).children()) {
          for (Expr body : item.value().oneOrMany()) {
            found.putIfAbsent(item.key(), new Block(all.owner(), all.owner().block(body)));
          }
        }
      }
    }
    return found;
  }

  Optional<Expr> input(String name) {
    Expr value = null;
    for (TerragruntConfig.Layer layer : config.layers(seenByDownloadedCode)) {
      if (value != null && !layer.deep()) {
        continue;
      }
      for (Block inputs : blocks(layer, "inputs")) {
        Expr all = inputs.owner().shallow(inputs.body());
        if (all instanceof Expr.Unknown || TerragruntValues.member(all, name).isPresent()) {
          Expr weaker = inputs.owner().attribute(all, name);
          value = value == null ? weaker : deeplyMerged(weaker, value);
        }
      }
    }
    return Optional.ofNullable(value);
  }

  private static Expr deeplyMerged(Expr weaker, Expr stronger) {
    if (weaker instanceof Expr.Tuple first && stronger instanceof Expr.Tuple second) {
      return new Expr.Tuple(
          stronger.at(), Stream.concat(first.items().stream(), second.items().stream()).toList());
    }
    if (weaker instanceof Expr.Body first && stronger instanceof Expr.Body second) {
      Map<String, BodyItem> members = new LinkedHashMap<>();
      first.items().forEach(item -> members.put(item.key(), item));
      for (BodyItem item : second.items()) {
        BodyItem earlier = members.get(item.key());
        members.put(
            item.key(),
            earlier == null
                ? item
                : new BodyItem(item.at(), item.key(), deeplyMerged(earlier.value(), item.value())));
      }
      return new Expr.Body(stronger.at(), List.copyOf(members.values()));
    }
    boolean isScalar =
        stronger instanceof Expr.Literal
            || EnvironmentValueTracker.isWithheld(stronger)
            || EnvironmentValueTracker.isWithheld(weaker);
    return weaker instanceof Expr.Unknown && !isScalar ? weaker : stronger;
  }

  /** What {@code read_terragrunt_config} and an exposed include give. */
  Expr asValue(SourcePosition at) {
    List<BodyItem> items = new ArrayList<>();
    items.add(TerragruntValues.lazy(at, "locals", () -> config.name(at, "local").orElseThrow()));
    items.add(TerragruntValues.lazy(at, "inputs", () -> inputs(at)));
    items.add(TerragruntValues.lazy(at, "feature", () -> features(at)));
    items.add(
        TerragruntValues.lazy(
            at,
            "generate",
            () -> eachLabelled(at, "generate", block -> block.owner().shallow(block.body()))));
    items.add(TerragruntValues.lazy(at, "terraform", () -> attributes(at, "terraform")));
    items.add(TerragruntValues.lazy(at, "remote_state", () -> attributes(at, "remote_state")));
    Set<String> keys = new HashSet<>(Set.of("include"));
    items.forEach(item -> keys.add(item.key()));
    for (BodyItem item : config.body.items()) {
      if (keys.add(item.key())) {
        items.add(TerragruntValues.lazy(at, item.key(), () -> other(item)));
      }
    }
    return new Expr.Body(at, items);
  }

  private Expr other(BodyItem item) {
    return item.value() instanceof Expr.Body
        ? new Expr.Unknown(item.at(), "it comes from a " + item.key() + " block")
        : config.shallow(item.value());
  }

  Expr features(SourcePosition at) {
    return eachLabelled(
        at,
        "feature",
        block -> new Expr.Body(at, List.of(new BodyItem(at, "value", block.get("default")))));
  }

  private Expr eachLabelled(SourcePosition at, String type, Function<Block, Expr> value) {
    Map<String, Block> blocks = labelled(type);
    Block unknown = blocks.get("");
    if (unknown != null) {
      return unknown.get("");
    }
    List<BodyItem> items = new ArrayList<>();
    for (Map.Entry<String, Block> block : blocks.entrySet()) {
      items.add(TerragruntValues.lazy(at, block.getKey(), () -> value.apply(block.getValue())));
    }
    return new Expr.Body(at, items);
  }

  private Expr inputs(SourcePosition at) {
    Set<String> names = new LinkedHashSet<>();
    for (Block block : blocks("inputs")) {
      Expr all = block.owner().shallow(block.body());
      if (all instanceof Expr.Body body) {
        body.items().forEach(item -> names.add(item.key()));
      } else if (all instanceof Expr.Unknown) {
        return all;
      }
    }
    List<BodyItem> items = new ArrayList<>();
    for (String name : names) {
      items.add(TerragruntValues.lazy(at, name, () -> input(name).orElseThrow()));
    }
    return new Expr.Body(at, items);
  }

  private Expr attributes(SourcePosition at, String type) {
    Map<String, BodyItem> items = new LinkedHashMap<>();
    for (Block block : blocks(type)) {
      if (block.body() instanceof Expr.Body body) {
        for (BodyItem item : body.items()) {
          items.putIfAbsent(
              item.key(),
              TerragruntValues.lazy(at, item.key(), () -> block.owner().shallow(item.value())));
        }
      } else if (block.body() instanceof Expr.Unknown) {
        return block.body();
      }
    }
    return items.isEmpty()
        ? TerragruntValues.nothing(at)
        : new Expr.Body(at, List.copyOf(items.values()));
  }
}
