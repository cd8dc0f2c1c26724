package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A constraint by the looser rules of modules and of Terraform 0.12 and older. */
public final class LooseConstraints implements VersionFilter {
  private static final Pattern TERM = Pattern.compile("(~>|>=|<=|!=|>|<|=)?\\s*(\\S+)");

  private record Term(String operator, LooseVersion operand) {}

  private final String text;
  private final List<Term> terms = new ArrayList<>();
  private final boolean guardsPrereleases;

  /** Before Terraform 0.11.11 prereleases were simply ordered, and not guarded. */
  public LooseConstraints(String text, boolean guardsPrereleases) {
    this.text = text;
    this.guardsPrereleases = guardsPrereleases;
    for (String term : text.isBlank() ? new String[0] : text.split(",", -1)) {
      Matcher parts = TERM.matcher(term.strip());
      Optional<LooseVersion> operand =
          parts.matches() ? LooseVersion.tryParse(parts.group(2)) : Optional.empty();
      if (operand.isEmpty()) {
        throw new Failure(
            MessageText.quote(text)
                + " is not a valid version constraint. Write terms such as \"~> 5.0\" or \">= 1.2,"
                + " < 2\".");
      }
      terms.add(new Term(Objects.requireNonNullElse(parts.group(1), "="), operand.get()));
    }
  }

  @Override
  public boolean allows(Version version) {
    return LooseVersion.tryParse(version.toString()).filter(this::allows).isPresent();
  }

  public boolean allows(LooseVersion version) {
    return terms.stream().allMatch(term -> holds(term, version));
  }

  /** A module's prerelease is selected only when it is asked for exactly. */
  public boolean selects(LooseVersion version) {
    return allows(version)
        && (!version.isPrerelease() || (terms.size() == 1 && terms.get(0).operator.equals("=")));
  }

  private boolean holds(Term term, LooseVersion version) {
    LooseVersion operand = term.operand;
    int order = version.compareTo(operand);
    boolean comparable =
        !guardsPrereleases
            || !version.isPrerelease()
            || (operand.isPrerelease() && version.compareNumbers(operand) == 0);
    return switch (term.operator) {
      case "=" -> order == 0;
      case "!=" -> order != 0;
      case ">" -> comparable && order > 0;
      case ">=" -> comparable && order >= 0;
      case "<" -> comparable && order < 0;
      case "<=" -> comparable && order <= 0;
      default ->
          comparable
              && order >= 0
              && !(guardsPrereleases && operand.isPrerelease() && !version.isPrerelease())
              && IntStream.range(0, operand.numbers().size() - 1)
                  .allMatch(i -> version.number(i) == operand.number(i));
    };
  }

  @Override
  public Optional<Version> anchor() {
    return terms.stream()
        .flatMap(term -> Version.tryParse(term.operand.normalised()).stream())
        .min(Comparator.naturalOrder());
  }

  @Override
  public String toString() {
    return text;
  }
}
