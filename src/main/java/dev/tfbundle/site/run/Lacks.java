package dev.tfbundle.site.run;

import dev.tfbundle.site.relock.Shortfall;
import dev.tfbundle.site.relock.WorkingRoot;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.model.Platform;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a command wanted and the bundle lacks, from its requests and from its code. Thread-safe. */
final class Lacks {
  private static final Pattern PROVIDER =
      Pattern.compile(
          "(?:^|/)providers/([^/]+/[^/]+/[^/]+)/(?:versions|([^/]+)/download/([^/]+)/([^/]+))$");
  private static final Pattern MODULE =
      Pattern.compile("(?:^|/)modules/([^/]+/[^/]+/[^/]+/[^/]+)/(?:versions|([^/]+)/download)$");
  private static final int NOT_FOUND = 404;

  private final SortedMap<String, String> refused = new TreeMap<>();
  private final SortedSet<String> listed = new TreeSet<>();
  private final Set<String> taken = new HashSet<>();

  synchronized void note(String path, int status) {
    Matcher provider = PROVIDER.matcher(path);
    Matcher module = MODULE.matcher(path);
    // Terraform asks for the namespace "-" only to word its own error.
    if (provider.find() && !provider.group(1).contains("/-/")) {
      note(
          "the provider " + provider.group(1),
          provider.group(2) == null
              ? ""
              : " " + provider.group(2) + " for " + provider.group(3) + "_" + provider.group(4),
          status);
    } else if (module.find()) {
      note(
          "the module " + module.group(1),
          module.group(2) == null ? "" : " " + module.group(2),
          status);
    }
  }

  private void note(String what, String release, int status) {
    if (status == NOT_FOUND) {
      refused.put(what + release, what);
    } else if (release.isEmpty()) {
      listed.add(what);
    } else {
      taken.add(what);
    }
  }

  /** The code counts only after a failure, since the command may not have needed all of it. */
  synchronized Optional<String> describe(WorkingRoot root, boolean failed, String lockCommand) {
    SortedMap<String, String> lacks = failed ? inCode(root.shortfall()) : new TreeMap<>();
    Set<String> known = new HashSet<>(lacks.values());
    for (Map.Entry<String, String> request : refused.entrySet()) {
      if (!known.contains(request.getValue())) {
        lacks.put(request.getKey(), request.getValue());
      }
    }
    String advice = "\nTo get a config for the connected side, run: " + lockCommand;
    if (!lacks.isEmpty()) {
      return Optional.of("The bundle lacks:\n- " + String.join("\n- ", lacks.keySet()) + advice);
    }
    // A request for a list of versions does not say which one is wanted.
    List<String> untaken = listed.stream().filter(what -> !taken.contains(what)).toList();
    if (failed && !root.isKnown() && !untaken.isEmpty()) {
      return Optional.of(
          "The command asked for the versions of "
              + Words.list(untaken)
              + ", and took none. The bundle may lack the one that it needs."
              + advice);
    }
    return Optional.empty();
  }

  /** Each lack in full, with the same less its version. */
  private static SortedMap<String, String> inCode(Shortfall shortfall) {
    SortedMap<String, String> lacks = new TreeMap<>();
    shortfall.cores().forEach(versions -> lacks.put("core " + versions, "core"));
    for (Shortfall.Provider provider : shortfall.providers()) {
      if (provider.platforms().contains(Platform.ofThisMachine())) {
        String what = "the provider " + provider.address();
        provider.versions().forEach(versions -> lacks.put(what + " " + versions, what));
      }
    }
    for (Map.Entry<String, SortedSet<String>> module : shortfall.modules().entrySet()) {
      String what = "the module " + module.getKey();
      lacks.put((what + " " + String.join(" and ", module.getValue())).strip(), what);
    }
    return lacks;
  }
}
