package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RelativePaths;
import java.util.HashMap;
import java.util.Map;

/** Reads a commit's {@code .gitmodules}. */
final class GitSubmodules {
  private GitSubmodules() {}

  /** The submodules that {@code git submodule update} would fetch. */
  static Map<String, String> urlsByPath(GitCommandRunner git, String commit, String parentUrl) {
    Map<String, String> settings = new HashMap<>();
    String listing =
        git.attempt("config", "--no-includes", "-z", "--blob", commit + ":.gitmodules", "--list")
            .output();
    for (String record : listing.split("\0", -1)) {
      String[] fields = record.split("\n", 2);
      settings.put(fields[0], fields.length > 1 ? fields[1] : "");
    }
    Map<String, String> urls = new HashMap<>();
    for (Map.Entry<String, String> setting : settings.entrySet()) {
      String section = setting.getKey().replaceFirst("\\.path$", "");
      String url = settings.get(section + ".url");
      if (section.startsWith("submodule.")
          && url != null
          && !"none".equals(settings.get(section + ".update"))) {
        urls.put(RelativePaths.clean(setting.getValue()), resolve(parentUrl, url));
      }
    }
    return urls;
  }

  /** A relative URL starts from the parent's, taken as a directory. */
  private static String resolve(String parentUrl, String url) {
    if (!url.startsWith("./") && !url.startsWith("../")) {
      return url;
    }
    String base = parentUrl.replaceFirst("/$", "");
    String rest = RelativePaths.clean(url);
    String separator = "/";
    for (; (rest + "/").startsWith("../"); rest = rest.substring(Math.min(3, rest.length()))) {
      // In user@host:path the colon ends the last thing that can be climbed out of.
      int cut = base.contains("/") ? base.lastIndexOf('/') : base.lastIndexOf(':');
      if (cut < 1 || base.charAt(cut - 1) == '/') {
        throw new Failure(
            "The submodule URL " + MessageText.quote(url) + " climbs above its host.");
      }
      separator = base.substring(cut, cut + 1);
      base = base.substring(0, cut);
    }
    return rest.isEmpty() || rest.equals(".") ? base : base + separator + rest;
  }
}
