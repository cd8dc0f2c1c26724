package dev.tfbundle.terraform.modulesource;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses and normalises module sources as Terraform does. */
public final class ModuleSourceParser {
  private static final String NAME = "[0-9A-Za-z](?:[0-9A-Za-z_-]{0,62}[0-9A-Za-z])?";
  private static final Pattern REGISTRY_SHAPE =
      Pattern.compile("(?:([^/@]{1,260})/)?(" + NAME + ")/(" + NAME + ")/([0-9A-Za-z_-]{1,64})");
  private static final Pattern FORCED = Pattern.compile("([A-Za-z0-9]+)::(.+)");
  private static final Pattern GITHUB = Pattern.compile("(github\\.com/[^/]+/[^/]+)(?:/(.*))?");
  private static final Pattern BITBUCKET = Pattern.compile("bitbucket\\.org/[^/]+/.+");
  private static final Pattern SCP_STYLE = Pattern.compile("git@([^:/]+):/?(.+)");
  private static final Pattern WITH_SCHEME =
      Pattern.compile("([A-Za-z][A-Za-z0-9+.-]*)(://|::)(.*)");
  // These two run a command or use an open file, also when another helper hands its address on.
  private static final Pattern RUNS_ANYTHING = Pattern.compile("(?i)(?:^|::)(?:ext|fd):");
  private static final int LONGEST = 4096;

  public static final String GENERATE_FIRST =
      "Run the wrapper's generate step, such as \"terraspace build\", and bundle the folder that it"
          + " writes. See \"Other wrappers\" in docs/guides/your-code.md.";

  private ModuleSourceParser() {}

  public static ModuleSource parse(String text, Tool tool) {
    if (text.length() > LONGEST || text.chars().anyMatch(Character::isISOControl)) {
      throw new Failure("This module source is too long, or holds a control character.");
    }
    refuseTemplate(text);
    if (text.matches("\\.\\.?[/\\\\].*")) {
      String path = RelativePaths.clean(text.replace('\\', '/'));
      // Even ".." gets the prefix: Terraform records it as "./..".
      return new ModuleSource.Local(path.startsWith("../") ? path : "./" + path);
    }
    return registered(text, tool).orElseGet(() -> remote(text));
  }

  /** Parses the source of a call that has a {@code version}, which only a registry module may. */
  public static ModuleSource parseVersioned(String text, Tool tool) {
    refuseTemplate(text);
    Optional<ModuleSource> module = registered(text, tool);
    if (module.isPresent()) {
      return module.get();
    }
    Matcher shape = REGISTRY_SHAPE.matcher(text.replaceFirst("(?s)//.*", ""));
    if (shape.matches() && !shape.group(4).matches("[a-z0-9]+") && isRegistryHost(shape.group(1))) {
      throw new Failure(
          MessageText.quote(text)
              + " is not a registry address: its last part, "
              + MessageText.quote(shape.group(4))
              + ", may hold only lower-case letters and digits, with no hyphen or underscore.");
    }
    throw new Failure(
        "\"version\" applies only to a registry module, [host/]namespace/name/system. For git, put"
            + " ?ref=TAG in the source.");
  }

  private static Optional<ModuleSource> registered(String text, Tool tool) {
    int split = text.indexOf("//");
    Matcher parts = REGISTRY_SHAPE.matcher(split < 0 ? text : text.substring(0, split));
    if (text.contains("?")
        || text.contains("::")
        || !parts.matches()
        || !parts.group(4).matches("[a-z0-9]+")
        || !isRegistryHost(parts.group(1))) {
      return Optional.empty();
    }
    Hostname host = parts.group(1) == null ? tool.defaultHost() : Hostname.parse(parts.group(1));
    return Optional.of(
        new ModuleSource.Registered(
            host,
            parts.group(2),
            parts.group(3),
            parts.group(4),
            subdirectory(split < 0 ? "" : text.substring(split + 2))));
  }

  private static boolean isRegistryHost(@Nullable String host) {
    return host == null
        || (host.contains(".")
            && !host.startsWith(".")
            && !host.matches("(?i)github\\.com|bitbucket\\.org"));
  }

  /** Parses a source that must be a URL or a shorthand for one, as a registry's answer must. */
  public static ModuleSource.Remote remote(String text) {
    Matcher forced = FORCED.matcher(text);
    String getter = forced.matches() ? forced.group(1) : "";
    String[] halves = (getter.isEmpty() ? text : forced.group(2)).split("\\?", 2);
    String query = halves.length > 1 ? halves[1] : "";
    int split =
        halves[0].indexOf("//", halves[0].contains("://") ? halves[0].indexOf("://") + 3 : 0);
    String base = split < 0 ? halves[0] : halves[0].substring(0, split);
    String subdirectory = split < 0 ? "" : halves[0].substring(split + 2);
    Matcher github = GITHUB.matcher(base);
    Matcher scp = SCP_STYLE.matcher(base);
    Optional<Map.Entry<String, String>> bucket = S3AndGcsShorthands.expand(base);
    String git = getter.isEmpty() ? "git" : getter;
    ModuleSource.Remote remote;
    if (github.matches()) {
      // Terraform escapes a subdirectory after a single slash twice, and then looks for that name.
      String inPath =
          GoUrlEscaping.escapedPath(
              GoUrlEscaping.escapedPath(Objects.requireNonNullElse(github.group(2), "")));
      remote =
          new ModuleSource.Remote(
              git,
              hostedUrl(github.group(1)),
              query,
              subdirectory(inPath.isEmpty() ? subdirectory : inPath + "/" + subdirectory));
    } else if (BITBUCKET.matcher(base).matches()) {
      remote = new ModuleSource.Remote(git, hostedUrl(base), query, subdirectory(subdirectory));
    } else if (bucket.isPresent()) {
      remote =
          new ModuleSource.Remote(
              getter.isEmpty() ? bucket.get().getKey() : getter,
              bucket.get().getValue(),
              query,
              subdirectory(subdirectory));
    } else if (scp.matches()) {
      remote =
          new ModuleSource.Remote(
              git,
              "ssh://git@" + scp.group(1) + "/" + GoUrlEscaping.escapedPath(scp.group(2)),
              GoUrlEscaping.sortedQuery(query),
              subdirectory(subdirectory));
    } else {
      remote =
          new ModuleSource.Remote(
              getter,
              base.startsWith("/") ? "file://" + base : base,
              query,
              subdirectory(subdirectory),
              halves.length > 1);
    }
    requireFetchable(remote, text);
    return remote;
  }

  private static String hostedUrl(String shorthand) {
    return shorthand.endsWith(".git")
        ? GoUrlEscaping.rewritten("https://" + shorthand)
        : "https://" + GoUrlEscaping.reescapedPath(shorthand) + ".git";
  }

  /** Git takes any scheme, and looks for a remote helper if it is not one of its own. */
  private static boolean isGitTransport(String scheme, String separator) {
    return separator.equals("://") || !scheme.matches("(?i)https?|ssh|git|file");
  }

  private static void requireFetchable(ModuleSource.Remote remote, String text) {
    if (remote.isOci()) {
      if (!remote.query().matches("|tag=\\w[\\w.-]{0,127}|digest=sha256(:|%3[Aa])[0-9a-f]{64}")) {
        throw new Failure(
            "An oci:// source takes either ?tag=NAME or ?digest=sha256:HEX, and nothing else.");
      }
      return;
    }
    Matcher url = WITH_SCHEME.matcher(remote.url());
    String kind = remote.getter().isEmpty() && url.matches() ? url.group(1) : remote.getter();
    if (!kind.matches("|git|https?|file|s3|gcs|hg")) {
      throw new Failure(
          "Modules from "
              + MessageText.quote(kind)
              + " cannot be bundled. Use a registry, git, Mercurial, S3, GCS, oci://, an HTTP"
              + " archive, or a copy at a local path.");
    }
    if (!url.matches()
        || !(kind.equals("git")
            ? isGitTransport(url.group(1), url.group(2))
            : remote
                .url()
                .matches(
                    kind.equals("hg")
                        ? "(https?|file|ssh)://.*"
                        : remote.isFetchedByTool() ? "(https?|s3|gcs)://.*" : "(https?|file)://.*"))
        || RUNS_ANYTHING.matcher(remote.url()).find()
        || url.group(3).matches("([^/]*@)?-.*")) {
      throw new Failure(
          MessageText.quote(text)
              + " is not a module source. A local path starts with ./ or ../, a registry address is"
              + " namespace/name/system, and anything else is a URL.");
    }
  }

  private static void refuseTemplate(String text) {
    if (text.contains("<%")) {
      throw new Failure("This source holds a template tag. " + GENERATE_FIRST);
    }
  }

  /** The bundle must repeat a source word for word, so one that holds a secret cannot go in. */
  public static void refuseSecrets(String text) {
    if (SecretMasker.holdsSecret(text)) {
      throw new Failure(
          "This source holds a password, token or key, which would be written into the bundle. Move"
              + " it to .netrc, git's credential helper or your SSH agent.");
    }
  }

  /** Cleaned as Terraform cleans it, which keeps a lone "." and a leading slash. */
  private static String subdirectory(String text) {
    String path = RelativePaths.clean(text);
    if (path.equals("..") || path.startsWith("../")) {
      throw new Failure(
          "The subdirectory " + MessageText.quote(text) + " climbs out of the module's package.");
    }
    if (text.startsWith("/")) {
      return path.equals(".") ? "/" : "/" + path;
    }
    return text.isEmpty() ? "" : path;
  }
}
