package dev.tfbundle.site.page;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.terraform.model.LooseVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The list of modules, with a line for each version or ref that code can name. */
record ModulePageSection(BiFunction<ModulePackage, String, Optional<String>> whyNotServable) {
  private static final int SHORT_COMMIT = 12;

  private static final Comparator<PageVersionRow> NEWEST_FIRST =
      Comparator.comparing(
              ModulePageSection::numberOf,
              Comparator.nullsLast(Comparator.<LooseVersion>reverseOrder()))
          .thenComparing(PageVersionRow::version);

  PageSection of(Collection<ModulePackage> modules) {
    Map<String, List<PageVersionRow>> entries = new TreeMap<>();
    for (ModulePackage module : modules) {
      for (String ref : module.refs().keySet()) {
        entries
            .computeIfAbsent(module.address(), unused -> new ArrayList<>())
            .add(release(module, ref));
      }
    }
    entries.values().forEach(releases -> releases.sort(NEWEST_FIRST));
    return new PageSection("Modules", entries);
  }

  private PageVersionRow release(ModulePackage module, String ref) {
    String commit = requireNonNullElse(module.commit(), "");
    String name =
        requireNonNullElse(
            module.version(),
            ref.isEmpty() ? "no ref" : ref.equals(commit) ? shortened(commit) : ref);
    String facts =
        module.version() != null
            ? "registry"
            : commit.isEmpty() ? "archive" : "git · commit " + shortened(commit);
    Optional<String> why = whyNotServable.apply(module, ref);
    Html snippet = PageVersionRow.snippet(CopyPasteSnippets.module(module, ref));
    if (why.isEmpty()) {
      return new PageVersionRow(name, facts, PageVersionRow.Standing.AS_PUBLISHED, commit, snippet);
    }
    return new PageVersionRow(
        name,
        facts,
        PageVersionRow.Standing.REFUSED,
        commit,
        Html.of(
            "<p>Why not: %s</p><p class=\"aside\">With the bundle at hand, <code>bundle run</code>"
                + " or <code>bundle lock</code> places it in your root module.</p>%s",
            why.get(), snippet));
  }

  private static String shortened(String commit) {
    return commit.substring(0, Math.min(SHORT_COMMIT, commit.length()));
  }

  // Without the dot, a commit that starts with a digit would pass for a version.
  private static @Nullable LooseVersion numberOf(PageVersionRow release) {
    return release.version().contains(".")
        ? LooseVersion.tryParse(release.version()).orElse(null)
        : null;
  }
}
