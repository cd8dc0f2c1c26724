package dev.tfbundle.site.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.support.io.Sha256;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** The page at a site's root. It is one document, and loads nothing else. */
public final class SiteHomePage {
  private SiteHomePage() {}

  /**
   * {@code url} is the site's, with no final slash. {@code whyNotServable} takes a module and one
   * of its refs.
   */
  public static String render(
      BundleSet library,
      String url,
      BiFunction<ModulePackage, String, Optional<String>> whyNotServable) {
    PackagePageSections packages = new PackagePageSections(library.packages(), url);
    return render(
        url,
        List.of(
            packages.cores(),
            packages.providers(),
            new ModulePageSection(whyNotServable).of(library.modules())));
  }

  static String render(String url, List<PageSection> listings) {
    String style = resource("page.css");
    String script = resource("page.js");
    Map<String, Object> slots = new HashMap<>();
    slots.put("url", url);
    slots.put("style", new Html(style));
    slots.put("script", new Html(script));
    slots.put(
        "policy",
        "default-src 'none'; base-uri 'none'; img-src data:; style-src "
            + allowing(style)
            + "; script-src "
            + allowing(script));
    slots.put("save", CopyPasteSnippets.save(url));
    slots.put("mirror", CopyPasteSnippets.mirror(url));
    slots.put(
        "mirrorNote",
        url.startsWith("https:")
            ? ""
            : "Clients accept a mirror only over HTTPS, so this works only once the server has"
                + " TLS.");
    slots.put("managers", CopyPasteSnippets.versionManagers(url));
    slots.put("mise", CopyPasteSnippets.mise(url));
    slots.put("saveOnWindows", CopyPasteSnippets.saveOnWindows(url));
    slots.put("terragrunt", CopyPasteSnippets.terragrunt(url));
    slots.put("lists", Html.join(listings.stream().map(PageSection::render).toList()));
    return Html.fill(resource("page.html"), slots).markup();
  }

  // A browser hashes an inline block after it has turned every line ending into a line feed.
  private static String resource(String name) {
    return ClasspathResources.text(SiteHomePage.class, name).replace("\r\n", "\n");
  }

  private static String allowing(String inline) {
    byte[] digest = HexFormat.of().parseHex(Sha256.of(inline.getBytes(UTF_8)).toString());
    return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
  }
}
