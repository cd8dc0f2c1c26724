package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A provider's full, normalised source address. */
public record ProviderAddress(Hostname host, String namespace, String type)
    implements CoreOrProvider, Comparable<ProviderAddress> {
  public static final ProviderAddress BUILT_IN =
      new ProviderAddress(new Hostname("terraform.io"), "builtin", "terraform");

  private static final Pattern PART =
      Pattern.compile("(?![-_])[\\p{L}\\p{M}\\p{Nd}_-]{1,200}(?<![-_])");
  private static final Comparator<ProviderAddress> LOCK_ORDER =
      Comparator.comparing(ProviderAddress::host)
          .thenComparing(ProviderAddress::namespace)
          .thenComparing(ProviderAddress::type);

  /** Reads {@code [host/][namespace/]type}, with the defaults of the given tool. */
  public static ProviderAddress parse(String text, Tool tool) {
    String[] parts = text.split("/", -1);
    if (parts.length > 3) {
      throw invalid(text, "it has the form [host/][namespace/]type, with no scheme");
    }
    Hostname host = parts.length == 3 ? Hostname.parse(parts[0]) : tool.defaultHost();
    String namespace = parts.length == 1 ? "hashicorp" : part(text, parts[parts.length - 2]);
    String type = part(text, parts[parts.length - 1]);
    if (type.contains("_")) {
      throw invalid(text, "a type has no underscore");
    }
    for (String prefix :
        tool == Tool.OPENTOFU
            ? List.of("terraform-provider-", "terraform-", "opentofu-")
            : List.of("terraform-provider-", "terraform-")) {
      if (type.startsWith(prefix)) {
        throw invalid(text, "leave out the prefix \"" + prefix + "\"");
      }
    }
    return new ProviderAddress(host, namespace, type);
  }

  /** Reads a provider's name for Terraform 0.12 and older, where it may hold an underscore. */
  public static ProviderAddress parseLegacy(String text, Tool tool) {
    if (text.contains("/") || !text.contains("_")) {
      return parse(text, tool);
    }
    String type = part(text, text);
    if (type.contains("_v")) {
      throw invalid(text, "core takes \"_v\" in a file's name for the start of the version");
    }
    return new ProviderAddress(tool.defaultHost(), "hashicorp", type);
  }

  /** Reads an address that a program wrote, which must be in full and normalised. */
  public static ProviderAddress parseCanonical(String text) {
    String implied = Tool.TERRAFORM.defaultHost() + "/hashicorp/";
    ProviderAddress address =
        text.startsWith(implied)
            ? parseLegacy(text.substring(implied.length()), Tool.TERRAFORM)
            : parse(text, Tool.TERRAFORM);
    if (!address.toString().equals(text)) {
      throw invalid(text, "here it must be written as \"" + address + "\"");
    }
    return address;
  }

  /** Whether a public registry could list this address. None lists a type with an underscore. */
  public boolean isPublic() {
    return !type.contains("_") && host.isPublicRegistry();
  }

  /** Case-folds a namespace or type. */
  public static String fold(String part) {
    return Normalizer.normalize(part, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
  }

  private static String part(String text, String part) {
    String folded = fold(part);
    if (!PART.matcher(folded).matches() || folded.contains("--")) {
      throw invalid(text, "a namespace or type has only letters, digits and single inner dashes");
    }
    return folded;
  }

  private static Failure invalid(String text, String reason) {
    return new Failure(
        MessageText.quote(text) + " is not a valid provider address: " + reason + ".");
  }

  @Override
  public String fileStem() {
    return "terraform-provider-" + type;
  }

  @Override
  public boolean isExecutable(String fileName) {
    String stem = fileStem();
    return !fileName.contains("/")
        && (fileName.equals(stem)
            || fileName.startsWith(stem + "_")
            || fileName.startsWith(stem + "."));
  }

  @Override
  public int compareTo(ProviderAddress other) {
    return LOCK_ORDER.compare(this, other);
  }

  @Override
  public String toString() {
    return host + "/" + namespace + "/" + type;
  }
}
