package dev.tfbundle.site.run;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The providers and registry modules that a command asked the bundle for and did not get.
 * Thread-safe.
 */
public final class NotFoundRequestLog {
  private static final Pattern PROVIDER =
      Pattern.compile(
          "(?:^|/)providers/([^/]+/[^/]+/[^/]+)/(?:versions|([^/]+)/download/([^/]+)/([^/]+))$");
  private static final Pattern MODULE =
      Pattern.compile("(?:^|/)modules/([^/]+/[^/]+/[^/]+/[^/]+)/(?:versions|([^/]+)/download)$");
  private static final int REDIRECT = 302;
  private static final int NOT_FOUND = 404;

  /** With an empty version, it is a request for the list of versions. */
  private record Request(boolean isProvider, String address, String version, String platform) {
    String subject() {
      return (isProvider ? "the provider " : "the module ") + address;
    }
  }

  private final Set<Request> refused = new LinkedHashSet<>();
  private final SortedSet<String> listed = new TreeSet<>();
  private final Set<String> taken = new HashSet<>();

  private Predicate<ProviderAddress> mayBeMirrored = address -> false;

  synchronized void expectFromMirrors(Predicate<ProviderAddress> providers) {
    mayBeMirrored = providers;
  }

  synchronized void note(String path, int status) {
    if (status == REDIRECT) {
      return;
    }
    Matcher provider = PROVIDER.matcher(path);
    Matcher module = MODULE.matcher(path);
    // Terraform asks for the namespace "-" only to word its own error.
    if (provider.find() && !provider.group(1).contains("/-/")) {
      note(
          new Request(
              true,
              provider.group(1),
              requireNonNullElse(provider.group(2), ""),
              provider.group(3) + "_" + provider.group(4)),
          status);
    } else if (module.find()) {
      note(
          new Request(false, module.group(1), requireNonNullElse(module.group(2), ""), ""), status);
    }
  }

  private void note(Request request, int status) {
    if (status == NOT_FOUND) {
      refused.add(request);
    } else {
      (request.version.isEmpty() ? listed : taken).add(request.subject());
    }
  }

  /**
   * Adds what the code did not show to be missing. Where it did, it also knows the version. Unless
   * the command {@code failed}, a provider that a mirror covers came from there.
   */
  public synchronized void addTo(MissingDependencies missingDependencies, boolean failed) {
    for (Request request : refused) {
      if (request.isProvider) {
        // Any program can ask for any path, and one that is no address names nothing.
        IgnoredFailures.ifValid(
            () -> {
              addProvider(request, missingDependencies, failed);
              return request;
            });
      } else if (!missingDependencies.hasModule(request.address)) {
        missingDependencies.addModule(request.address, request.version);
      }
    }
  }

  private void addProvider(
      Request request, MissingDependencies missingDependencies, boolean failed) {
    ProviderAddress address =
        ProviderAddress.parse(request.address, missingDependencies.site().tool());
    if (!missingDependencies.has(address) && (failed || !mayBeMirrored.test(address))) {
      missingDependencies.addProvider(
          address,
          Constraints.parse(request.version),
          request.version.isEmpty()
              ? missingDependencies.site().platforms()
              : Set.of(Platform.parse(request.platform)));
    }
  }

  /**
   * What it listed the versions of, and took none of. A request for a list does not say which one
   * is wanted.
   */
  synchronized List<String> untaken() {
    return listed.stream().filter(subject -> !taken.contains(subject)).toList();
  }
}
