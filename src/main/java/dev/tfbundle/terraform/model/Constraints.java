package dev.tfbundle.terraform.model;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A provider version constraint by the rules of Terraform 0.13 and later. */
public final class Constraints implements VersionFilter {
  public static final Constraints ANY = new Constraints(List.of());

  private static final Pattern TERM = Pattern.compile("(~>|>=|<=|!=|>|<|=)? ?([0-9][^ ]*)");

  /** In the order that a lock file sorts them. */
  private enum Operator {
    ABOVE("> "),
    AT_LEAST(">= "),
    EXACT(""),
    SAME_MINOR("~> "),
    SAME_MAJOR("~> "),
    AT_MOST("<= "),
    BELOW("< "),
    NOT("!= ");

    private final String symbol;

    Operator(String symbol) {
      this.symbol = symbol;
    }
  }

  private record Term(Operator operator, Version operand) {
    boolean holds(Version version) {
      int order = version.precedence(operand);
      return switch (operator) {
        case ABOVE -> order > 0;
        case AT_LEAST -> order >= 0;
        case EXACT -> version.equals(operand);
        case SAME_MINOR ->
            order >= 0
                && version.precedence(Version.of(operand.major(), operand.minor() + 1, 0)) < 0;
        case SAME_MAJOR ->
            order >= 0 && version.precedence(Version.of(operand.major() + 1, 0, 0)) < 0;
        case AT_MOST -> order <= 0;
        case BELOW -> order < 0;
        case NOT -> !version.equals(operand);
      };
    }

    @Override
    public String toString() {
      return operator.symbol
          + (operator == Operator.SAME_MAJOR
              ? Long.toUnsignedString(operand.major())
                  + "."
                  + Long.toUnsignedString(operand.minor())
                  + operand.suffix()
              : operand.toString());
    }
  }

  private final List<Term> terms;

  private Constraints(List<Term> terms) {
    this.terms =
        terms.stream()
            .distinct()
            .sorted(Comparator.comparing(Term::operand).thenComparing(Term::operator))
            .toList();
  }

  public static Constraints parse(String text) {
    if (text.isBlank()) {
      return ANY;
    }
    List<Term> terms = new ArrayList<>();
    for (String term : text.strip().replaceFirst(",$", "").split(",", -1)) {
      Matcher parts = TERM.matcher(term.strip());
      Optional<Version> operand =
          parts.matches() ? Version.tryParse(parts.group(2)) : Optional.empty();
      if (operand.isEmpty()) {
        throw new Failure(
            MessageText.quote(text)
                + " is not a valid version constraint. Write terms such as \"~> 5.0\" or \">= 1.2,"
                + " < 2\": one of = != > >= < <= ~>, at most one space, and a version with no \"v\""
                + " or wildcard.");
      }
      terms.add(
          new Term(
              operator(Objects.requireNonNullElse(parts.group(1), "="), parts.group(2)),
              operand.get()));
    }
    return new Constraints(terms);
  }

  private static Operator operator(String symbol, String operand) {
    return switch (symbol) {
      case ">" -> Operator.ABOVE;
      case ">=" -> Operator.AT_LEAST;
      case "<=" -> Operator.AT_MOST;
      case "<" -> Operator.BELOW;
      case "!=" -> Operator.NOT;
      case "~>" ->
          operand.matches("[0-9]+\\.[0-9]+\\..*") ? Operator.SAME_MINOR : Operator.SAME_MAJOR;
      default -> Operator.EXACT;
    };
  }

  public static Constraints exactly(Version version) {
    return new Constraints(List.of(new Term(Operator.EXACT, version)));
  }

  public Constraints and(Constraints other) {
    return new Constraints(Stream.concat(terms.stream(), other.terms.stream()).toList());
  }

  /** The one version that a term demands, if any does. */
  public Optional<Version> exact() {
    return terms.stream()
        .filter(term -> term.operator == Operator.EXACT)
        .map(Term::operand)
        .findFirst();
  }

  @Override
  public boolean allows(Version version) {
    if (version.equals(Version.of(0, 0, 0))
        || (version.isPrerelease() && !terms.contains(new Term(Operator.EXACT, version)))) {
      return false;
    }
    return terms.stream().allMatch(term -> term.holds(version));
  }

  @Override
  public Optional<Version> anchor() {
    return terms.stream().map(Term::operand).findFirst();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Constraints that && terms.equals(that.terms);
  }

  @Override
  public int hashCode() {
    return terms.hashCode();
  }

  /** The canonical spelling, the only one that a lock file may hold. */
  @Override
  public String toString() {
    return terms.stream().map(Term::toString).collect(joining(", "));
  }
}
