package dev.tfbundle.site.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.sources.Servability;
import dev.tfbundle.format.git.GitFetchRequest;
import dev.tfbundle.format.git.GitPacketLines;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The git repositories of a library, read-only, under {@code git/}. Thread-safe. */
public final class ServedGitRepositories {
  private static final String REFS = "/info/refs";
  private static final String FETCH = "/git-upload-pack";
  private static final Pattern PATH =
      Pattern.compile("(?s)(git/[0-9a-f]+/repository)(.*)(" + REFS + "|" + FETCH + ")");
  private static final Pattern SERVICE = Pattern.compile("service=(git-(?:upload|receive)-pack)");
  private static final int NAMES_SHOWN = 3;

  private record Served(GitRemoteUrl spelling, GitUploadPack uploads) {}

  private final BundleSet library;
  private final SortedMap<String, Served> byPath = new TreeMap<>();
  private final List<GitUrlRewriteRules.Urls> urls = new ArrayList<>();
  private final Set<GitRemoteUrl> bundled = new HashSet<>();
  private final List<String> refWarnings = new ArrayList<>();

  /** Reads no git object. */
  public ServedGitRepositories(BundleSet library, ExternalPrefixes external) {
    this.library = library;
    Map<List<GitRemoteUrl>, Map<GitRemoteUrl, RefTableBuilder>> repositories =
        new LinkedHashMap<>();
    for (ModulePackage module : library.modules()) {
      if (module.version() != null
          || Servability.ofRepository(module).isPresent()
          || external.covers(module.address())) {
        continue;
      }
      for (GitCommit commit : module.git()) {
        GitRemoteUrl spelling = new GitRemoteUrl(Servability.urlOf(module, commit));
        bundled.add(spelling);
        repositories
            .computeIfAbsent(spelling.usualForms(), unused -> new LinkedHashMap<>())
            .computeIfAbsent(spelling, unused -> new RefTableBuilder())
            .add(commit, commit.path().isEmpty() ? module.refs() : Map.of());
      }
    }
    repositories.forEach(this::addRepository);
  }

  private void addRepository(
      List<GitRemoteUrl> usualForms, Map<GitRemoteUrl, RefTableBuilder> spelled) {
    RefTableBuilder all = new RefTableBuilder();
    spelled.values().forEach(all::addAll);
    if (spelled.size() == 1 || all.disputed().isEmpty()) {
      serve(List.copyOf(spelled.keySet()), usualForms, all);
    } else {
      // URLs that disagree each keep what was fetched from them.
      spelled.forEach((spelling, claims) -> serve(List.of(spelling), List.of(), claims));
    }
  }

  private void serve(
      List<GitRemoteUrl> spellings, List<GitRemoteUrl> usualForms, RefTableBuilder claims) {
    GitUploadPack uploads = new GitUploadPack(library, claims.settle());
    // A submodule may have been bundled under a URL that is another's form too, and it keeps its
    // own.
    List<GitRemoteUrl> others =
        Stream.concat(
                usualForms.stream(),
                spellings.stream().flatMap(spelling -> spelling.scpForm().stream()))
            .distinct()
            .filter(form -> !bundled.contains(form))
            .toList();
    urls.add(new GitUrlRewriteRules.Urls(spellings, others));
    Stream.concat(spellings.stream(), others.stream())
        .forEach(spelling -> byPath.put(spelling.path(), new Served(spelling, uploads)));
    for (String ref : claims.disputed()) {
      refWarnings.add(
          "Git cannot serve "
              + MessageText.quote(ref)
              + " of "
              + MessageText.quote(spellings.get(0).url())
              + ": sources spell that ref in two ways, which were bundled at different commits."
              + " Package them again, together.");
    }
  }

  /**
   * Nothing if the path is not one of git's here, and a {@link Failure} if the request is
   * malformed. A resource with a {@code Location} header is a redirect.
   *
   * @param path decoded, with no leading slash
   */
  public Optional<RouteResource> answer(String method, String path, String query, byte[] body) {
    Matcher parts = PATH.matcher(path);
    Served served = parts.matches() ? byPath.get(parts.group(1)) : null;
    if (served == null) {
      return Optional.empty();
    }
    String rest = parts.group(2);
    if (parts.group(3).equals(FETCH)) {
      return method.equals("POST") && rest.isEmpty()
          ? Optional.of(served.uploads.answer(GitFetchRequest.parse(body)))
          : Optional.empty();
    }
    Matcher service = SERVICE.matcher(query);
    if (!List.of("GET", "HEAD").contains(method) || !service.matches()) {
      throw new Failure("Only git's smart HTTP protocol is served here. Use \"git clone\".");
    }
    if (rest.isEmpty() && service.group(1).equals("git-upload-pack")) {
      return Optional.of(served.uploads.advertisement());
    }
    return Optional.of(redirectOrRefuse(served.spelling, rest, service.group(1)));
  }

  /** For a push, or for another repository whose URL starts as this one's does. */
  private static RouteResource redirectOrRefuse(
      GitRemoteUrl spelling, String rest, String service) {
    if (spelling.canRedirect()) {
      String escaped = URLEncoder.encode(rest, UTF_8).replace("+", "%20").replace("%2F", "/");
      String origin = (spelling.url() + escaped).replaceFirst("/$", "");
      return new RouteResource(
          RouteResource.TEXT,
          Map.of("Location", origin + REFS + "?service=" + service),
          false,
          () -> VerifiedContent.of(new byte[0]));
    }
    String reason =
        rest.isEmpty()
            ? "A bundle takes no pushes."
            : "This repository is not in the bundle, but its URL starts as a bundled one's does.";
    byte[] refusal =
        new GitPacketLines()
            .add("ERR " + reason + " Run git without the bundle's rules.")
            .toArray();
    return RouteResource.file(
        "application/x-" + service + "-advertisement", () -> VerifiedContent.of(refusal));
  }

  /** The answers to a whole clone, by path. Both change when a repository's refs do. */
  public Map<String, RouteResource> staticRoutes() {
    Map<String, RouteResource> routes = new TreeMap<>();
    for (Map.Entry<String, Served> served : byPath.entrySet()) {
      routes.put(served.getKey() + REFS, served.getValue().uploads.advertisement());
      routes.put(served.getKey() + FETCH, served.getValue().uploads.wholeClone());
    }
    return routes;
  }

  /** A git config file for the site at {@code url}, which has no final slash. */
  public String config(String url) {
    return new GitUrlRewriteRules(urls, url).file();
  }

  /** The rules in that file. */
  public List<GitInsteadOfRule> rules(String url) {
    return new GitUrlRewriteRules(urls, url).rules();
  }

  /** A clause to follow "because"; nothing if a site serves the module under this ref. */
  public static Optional<String> whyNotServable(ModulePackage module, String ref) {
    return Servability.of(module, ref).map(Servability.Unservable::reason);
  }

  /** What cannot be served, for start-up to say. */
  public List<String> warnings() {
    Map<String, Set<String>> byReason = new TreeMap<>();
    for (ModulePackage module : library.modules()) {
      for (String ref : module.refs().keySet()) {
        Optional<String> reason = whyNotServable(module, ref);
        if (reason.isPresent()) {
          byReason
              .computeIfAbsent(reason.get(), unused -> new TreeSet<>())
              .add(MessageText.quote(module.address()));
        }
      }
    }
    List<String> warnings = new ArrayList<>(refWarnings);
    for (Map.Entry<String, Set<String>> group : byReason.entrySet()) {

      warnings.add(
          "A module cannot be served when "
              + group.getKey()
              + ": "
              + MessageText.abridge(group.getValue(), NAMES_SHOWN)
              + ". \"bundle run\" and \"bundle lock\" place such modules in the root module.");
    }
    return warnings;
  }
}
