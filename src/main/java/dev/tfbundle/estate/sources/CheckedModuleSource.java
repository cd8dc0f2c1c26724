package dev.tfbundle.estate.sources;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.UrlPathSecretDetector;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker.Span;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An evaluated {@code source} or {@code version} that is safe to use. It is {@code withheld} if
 * downloaded code put a value from the environment in it. Then it may not be sent, printed or
 * stored until a server's list of refs or versions is found to hold it.
 */
public record CheckedModuleSource(String text, boolean withheld) {
  /** Ends every message about a value that downloaded code used in another place. */
  public static final String RULE =
      "In downloaded code, a value from the environment may supply only a git ref or a registry"
          + " version, unchanged. If it is no secret, pass it as a literal.";

  private static final Pattern REF = Pattern.compile("(?:^|&)ref=([^&]*)");
  private static final Pattern VERSION = Pattern.compile("(?:^|&)version=([^&]*)");
  private static final Pattern LOCAL = Pattern.compile("[./\\\\]|[A-Za-z]:[/\\\\]|file:");
  private static final Pattern HOST =
      Pattern.compile("(?:\\w+::)*(?:[\\w+.-]+://)?(?:([^/@]*)@)?[^/:?]*(?::[0-9]*)?");
  private static final Pattern SEGMENT = Pattern.compile("[^/?&=#]+");

  /** These name content, often by a hash, which would be taken for a token. */
  private static final Pattern REVISION =
      Pattern.compile("[?&](?:ref|version|tag|digest|checksum)=(?!file:)[^&]*");

  /** Nothing if the source is unknown for another reason than a withheld value. */
  public static Optional<CheckedModuleSource> ofSource(SourcePosition at, Expr value) {
    if (!(value instanceof Expr.Unknown unknown)) {
      String text = value.string("source");
      Optional<Span> credential = credential(text, ((Expr.Literal) value).fromEnvironment());
      if (credential.isPresent()) {
        throw at.error(
            "This source takes what looks like a credential from the environment variable "
                + credential.get().variable()
                + ", and it would be written into the bundle. Move it to .netrc or git's"
                + " credential helper. If it is no secret, write it as a literal.");
      }
      return Optional.of(new CheckedModuleSource(text, false));
    }
    Optional<Expr.Literal> real = revealed(at, unknown);
    if (real.isPresent() && !isInRevision(real.get().text(), real.get().fromEnvironment())) {
      throw misplaced(at, unknown);
    }
    return real.map(literal -> new CheckedModuleSource(literal.text(), true));
  }

  /** The same for the {@code version} of a registry module. */
  public static Optional<CheckedModuleSource> ofVersion(SourcePosition at, Expr value) {
    return value instanceof Expr.Unknown unknown
        ? revealed(at, unknown).map(literal -> new CheckedModuleSource(literal.text(), true))
        : Optional.of(new CheckedModuleSource(value.string("version"), false));
  }

  private static Optional<Expr.Literal> revealed(SourcePosition at, Expr.Unknown value) {
    Optional<Expr.Literal> real = EnvironmentValueTracker.reveal(value);
    if (real.isEmpty() && EnvironmentValueTracker.dependsOnWithheld(value)) {
      throw misplaced(at, value);
    }
    return real;
  }

  private static Failure misplaced(SourcePosition at, Expr.Unknown value) {
    return at.error("This address cannot be used: " + value.cause() + ". " + RULE);
  }

  /** Whether the spans all lie in the one parameter that is matched against a server's list. */
  static boolean isInRevision(String source, List<Span> spans) {
    Matcher revision = (source.startsWith("tfr:") ? VERSION : REF).matcher(source);
    return !LOCAL.matcher(source).lookingAt()
        && source.contains("?")
        && revision.region(source.indexOf('?') + 1, source.length()).find()
        && spans.stream()
            .allMatch(span -> span.start() >= revision.start(1) && span.end() <= revision.end(1));
  }

  /** The first span that puts what looks like a credential in a remote source. */
  static Optional<Span> credential(String source, List<Span> spans) {
    Matcher host = HOST.matcher(source);
    if (spans.isEmpty() || LOCAL.matcher(source).lookingAt() || !host.lookingAt()) {
      return Optional.empty();
    }
    // Blanked and not cut out, so that the spans still fit.
    StringBuilder rest = new StringBuilder(source);
    blank(rest, 0, Math.max(0, host.start(1)));
    blank(rest, Math.max(0, host.end(1)), host.end());
    REVISION.matcher(source).results().forEach(found -> blank(rest, found.start(), found.end()));
    return spans.stream()
        .filter(
            span ->
                SEGMENT
                    .matcher(rest.substring(span.start(), span.end()))
                    .results()
                    .map(MatchResult::group)
                    .anyMatch(UrlPathSecretDetector::isLikely))
        .findFirst();
  }

  private static void blank(StringBuilder text, int start, int end) {
    text.replace(start, end, "/".repeat(end - start));
  }

  @Override
  public String toString() {
    return withheld ? "(not shown)" : text;
  }
}
