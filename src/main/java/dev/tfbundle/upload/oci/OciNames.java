package dev.tfbundle.upload.oci;

import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.net.oci.OciRepository;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.net.URL;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where things go below one {@code oci://HOST/PREFIX}. Different things never share a name. */
record OciNames(String host, String prefix) {
  private static final String COMPONENT = "[a-z0-9]++(?:(?:\\.|__?|-++)[a-z0-9]++)*+";
  private static final String PATH = COMPONENT + "(?:/" + COMPONENT + ")*+";
  private static final Pattern URL =
      Pattern.compile("(?i:oci)://([^/@?#\\s]+)(?:/(" + PATH + "))?/?");
  private static final Pattern TAG = Pattern.compile("\\w[\\w.-]{0,127}");
  private static final int LONGEST_SLUG = 80;
  private static final int HASH_DIGITS = 12;

  static OciNames parse(String url) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      // The text is not repeated, because it may hold a password.
      throw new Failure(
          "The URL must be oci://HOST/PREFIX, with no user name, tag or query. The prefix has"
              + " lower-case letters and digits, with \".\", \"_\", \"-\" or \"/\" between them.");
    }
    return new OciNames(
        new OciRepository(parts.group(1), "providers").host(),
        parts.group(2) == null ? "" : parts.group(2) + "/");
  }

  /** What precedes NAMESPACE/TYPE for the providers of one origin. */
  String providersOf(Hostname origin) {
    return host + "/" + prefix + "providers/" + path(origin.ascii().replace(':', '_'));
  }

  OciRepository of(ProviderAddress provider) {
    String ending = provider.namespace() + "/" + provider.type();
    if (!ending.matches(PATH)) {
      throw new Failure(
          provider
              + " cannot be pushed: OpenTofu looks for it under its own name, which an OCI"
              + " repository cannot have. Push to an https:// URL instead.");
    }
    return OciRepository.parse(providersOf(provider.host()) + "/" + ending);
  }

  OciRepository of(ModulePackage module) {
    return OciRepository.parse(host + "/" + prefix + "modules/" + path(module.address()));
  }

  private static String path(String address) {
    if (address.matches(PATH) && address.length() <= LONGEST_SLUG) {
      return address;
    }
    String plain =
        address.toLowerCase(Locale.ROOT).replaceFirst("^([a-z0-9]+::)?([a-z0-9]+://)?", "");
    return fingerprinted(plain.replaceFirst("\\?.*", ""), address);
  }

  static String tagOf(Version version) {
    String tag = version.toString().replace('+', '_');
    if (!TAG.matcher(tag).matches()) {
      throw new Failure(
          "The version " + MessageText.quote(version.toString()) + " cannot be an OCI tag.");
    }
    return tag;
  }

  /**
   * Its version; or else its git tags and its commit; or else its content. Branches move, so they
   * get none.
   */
  static List<String> tagsOf(ModulePackage module) {
    String version = module.version();
    if (version != null) {
      return List.of(tag(version.replace('+', '_')));
    }
    Set<String> tags = new LinkedHashSet<>();
    for (GitRef ref : module.refs().values()) {
      if (ref.fullName().startsWith("refs/tags/")) {
        tags.add(tag(ref.fullName().substring("refs/tags/".length())));
      }
    }
    String commit = module.commit();
    tags.add(commit != null ? tag(commit) : fingerprinted("files", module.hash()));
    return List.copyOf(tags);
  }

  private static String tag(String text) {
    return TAG.matcher(text).matches() ? text : fingerprinted(text, text);
  }

  /** As much of {@code readable} as any name may hold, and a hash that keeps it apart. */
  private static String fingerprinted(String readable, String identity) {
    String slug = readable.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    String name =
        slug.substring(0, Math.min(slug.length(), LONGEST_SLUG))
            + "-"
            + Sha256.of(identity).hex().substring(0, HASH_DIGITS);
    return name.replaceAll("-+", "-").replaceFirst("^-", "");
  }
}
