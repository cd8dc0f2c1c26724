package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Limits;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Reads YAML as {@code yamldecode} does. Working from events keeps its depth under our limit. */
public final class YamlValues {
  private static final Pattern NULL = Pattern.compile("|~|null|Null|NULL");
  private static final Pattern TRUE = Pattern.compile("y|Y|yes|Yes|YES|on|On|ON|true|True|TRUE");
  private static final Pattern FALSE =
      Pattern.compile("n|N|no|No|NO|off|Off|OFF|false|False|FALSE");
  private static final Pattern DECIMAL =
      Pattern.compile("[-+]?(?:\\.[0-9]++|[0-9]++(?:\\.[0-9]*+)?)(?:[eE][-+]?[0-9]++)?");
  private static final Pattern OTHER_BASE = Pattern.compile("0x\\p{XDigit}{1,15}|0o[0-7]{1,20}");
  private static final Pattern DATE = Pattern.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}");

  private final SourcePosition at;
  private final Iterator<Event> events;
  private final Map<String, Expr> anchors = new HashMap<>();

  private YamlValues(SourcePosition at, Iterator<Event> events) {
    this.at = at;
    this.events = events;
  }

  public static Expr decode(SourcePosition at, String text) {
    LoadSettings settings =
        LoadSettings.builder().setCodePointLimit(Limits.COMPUTED_CHARACTERS).build();
    try {
      return new YamlValues(at, new Parse(settings).parseString(text).iterator()).document();
    } catch (YamlEngineException | IllegalArgumentException | IndexOutOfBoundsException e) {
      // The library's message quotes the text, which may hold a secret.
      throw at.error("The text is not valid YAML" + placeOf(e) + ".");
    }
  }

  private static String placeOf(RuntimeException error) {
    Optional<Mark> place =
        error instanceof MarkedYamlEngineException marked
            ? marked.getProblemMark()
            : Optional.empty();
    return place
        .map(mark -> ", at its line " + (mark.getLine() + 1) + ", column " + (mark.getColumn() + 1))
        .orElse("");
  }

  private Expr document() {
    Expr value = null;
    while (events.hasNext()) {
      if (events.next() instanceof NodeEvent root) {
        if (value != null) {
          throw at.error("The string holds more than one YAML document.");
        }
        value = node(root);
      }
    }
    if (value == null) {
      throw at.error("The string holds no YAML document.");
    }
    return value;
  }

  private Expr node(NodeEvent event) {
    if (event instanceof AliasEvent alias) {
      Expr known = anchors.get(alias.getAlias().getValue());
      if (known == null) {
        throw at.error("A YAML alias names no finished anchor.");
      }
      return known;
    }
    Expr value = EvaluationLimit.nested(at, () -> content(event));
    event.getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), value));
    return value;
  }

  private Expr content(NodeEvent event) {
    if (event instanceof ScalarEvent scalar) {
      return scalar(scalar);
    }
    if (event.getEventId() == Event.ID.SequenceStart) {
      List<Expr> items = new ArrayList<>();
      while (events.next() instanceof NodeEvent item) {
        items.add(node(item));
      }
      return new Expr.Tuple(at, items);
    }
    Map<String, Expr> members = new TreeMap<>();
    while (events.next() instanceof NodeEvent keyEvent) {
      String key = HclValues.text(node(keyEvent));
      Expr value = node((NodeEvent) events.next());
      if (key.equals("<<") && keyEvent instanceof ScalarEvent scalar && scalar.isPlain()) {
        value.oneOrMany().forEach(merged -> members.putAll(HclValues.members(merged)));
      } else {
        members.put(key, value);
      }
    }
    return HclValues.object(at, members);
  }

  private Expr scalar(ScalarEvent scalar) {
    String text = scalar.getValue();
    if (!scalar.getTag().map("tag:yaml.org,2002:str"::equals).orElse(true)) {
      throw new UncatchableFailure(at, "yamldecode takes no tag but !!str.");
    }
    if (!scalar.isPlain() || scalar.getTag().isPresent()) {
      return HclValues.of(at, text);
    }
    if (NULL.matcher(text).matches()) {
      return HclValues.none(at);
    }
    if (TRUE.matcher(text).matches() || FALSE.matcher(text).matches()) {
      return HclValues.of(at, TRUE.matcher(text).matches());
    }
    if (DECIMAL.matcher(text).matches()) {
      return new Expr.Literal(at, Expr.Kind.NUMBER, text);
    }
    if (OTHER_BASE.matcher(text).matches()) {
      return HclValues.of(
          at, new BigDecimal(new BigInteger(text.substring(2), text.charAt(1) == 'x' ? 16 : 8)));
    }
    return HclValues.of(at, DATE.matcher(text).matches() ? text + "T00:00:00Z" : text);
  }
}
