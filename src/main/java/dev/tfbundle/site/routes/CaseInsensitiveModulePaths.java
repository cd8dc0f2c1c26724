package dev.tfbundle.site.routes;

import dev.tfbundle.terraform.model.Hostname;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The public registries ignore the letter case of a module's address, and so does a site. */
public final class CaseInsensitiveModulePaths {
  private static final Pattern MODULE = Pattern.compile("(modules/([^/]+)(?:/[\\w-]+){3}/)(.*)");

  private final Map<String, String> byLowerCase = new TreeMap<>();

  CaseInsensitiveModulePaths(Set<String> paths) {
    for (String path : paths) {
      Matcher parts = MODULE.matcher(path);
      if (parts.matches() && new Hostname(parts.group(2)).isPublicRegistry()) {
        byLowerCase.putIfAbsent(parts.group(1).toLowerCase(Locale.ROOT), parts.group(1));
      }
    }
  }

  /** The folder of each public module among these paths, with a final slash. */
  public static Collection<String> publicModules(Set<String> paths) {
    return new CaseInsensitiveModulePaths(paths).byLowerCase.values();
  }

  /** The path as the site spells it. */
  String canonicalPath(String path) {
    Matcher parts = MODULE.matcher(path);
    return parts.matches()
        ? byLowerCase.getOrDefault(parts.group(1).toLowerCase(Locale.ROOT), parts.group(1))
            + parts.group(3)
        : path;
  }
}
