package dev.tfbundle.site.page;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;

/** The HCL and shell that people copy. Whatever goes into them stays one literal string. */
final class CopyPasteSnippets {
  private CopyPasteSnippets() {}

  static String save(String url) {
    return "mkdir -p ~/.terraform.d\ncurl -fsS -o ~/.terraform.d/bundle.tfrc "
        + shell(url + "/client/cli.tfrc")
        + "\ncurl -fsS -o ~/.terraform.d/bundle.gitconfig "
        + shell(url + "/client/gitconfig");
  }

  static String mirror(String url) {
    return "provider_installation {\n  network_mirror {\n    url = "
        + HclStrings.quote(url + "/mirror/")
        + "\n  }\n}";
  }

  static String terragrunt(String url) {
    return "TG_TF_DEFAULT_REGISTRY_HOST="
        + shell(url.replaceFirst("^[^/]*//([^/]*).*", "$1"))
        + " with_bundle terragrunt init";
  }

  static String versionManagers(String url) {
    return "export TFENV_REMOTE="
        + shell(url + "/releases")
        + "\nexport TOFUENV_REMOTE="
        + shell(url + "/releases/opentofu/opentofu/releases");
  }

  /**
   * Only these two tools' URLs are replaced, so mise's other tools are left as they are. Its usual
   * source of OpenTofu wants a tar.gz after 1.6.2, and the alias takes the zip. TOML reads the
   * escapes that HCL does.
   */
  static String mise(String url) {
    return """
    [tool_alias]
    opentofu = "github:opentofu/opentofu"

    [settings]
    use_versions_host = false
    github.github_attestations = false

    [settings.url_replacements]
    "https://api.github.com/repos/hashicorp/terraform/" = %s
    "https://releases.hashicorp.com/terraform/" = %s
    "https://api.github.com/repos/opentofu/opentofu/" = %3$s
    "https://github.com/opentofu/opentofu/" = %3$s\
    """
        .formatted(
            HclStrings.quote(url + "/releases/hashicorp/terraform/"),
            HclStrings.quote(url + "/releases/terraform/"),
            HclStrings.quote(url + "/releases/opentofu/opentofu/"));
  }

  static String saveOnWindows(String url) {
    return "$folder = New-Item -ItemType Directory -Force \"$env:APPDATA/terraform.d\"\n"
        + "Invoke-WebRequest -UseBasicParsing -OutFile \"$folder/bundle.tfrc\" "
        + powerShell(url + "/client/cli.tfrc")
        + "\nInvoke-WebRequest -UseBasicParsing -OutFile \"$folder/bundle.gitconfig\" "
        + powerShell(url + "/client/gitconfig");
  }

  /** PowerShell takes typographic quotes for plain ones. */
  private static String powerShell(String text) {
    return "'" + text.replaceAll("['\\u2018-\\u201b]", "$0$0") + "'";
  }

  static String core(Tool tool, Version version, String url) {
    String manager =
        tool == Tool.TERRAFORM
            ? "TFENV_REMOTE=" + shell(url + "/releases") + " tfenv"
            : "TOFUENV_REMOTE=" + shell(url + "/releases/opentofu/opentofu/releases") + " tofuenv";
    return manager + " install " + shell(version.toString());
  }

  static String provider(ProviderAddress address, Version version) {
    return "terraform {\n  required_providers {\n    "
        + identifier(address.type())
        + " = {\n      source  = "
        + HclStrings.quote(address.toString())
        + "\n      version = "
        + HclStrings.quote(version.toString())
        + "\n    }\n  }\n}";
  }

  static String module(ModulePackage module, String ref) {
    String address = module.address();
    String version = module.version();
    if (version != null) {
      String name = lastName(address.replaceFirst("/[^/]*$", ""));
      return "module \""
          + name
          + "\" {\n  source  = "
          + HclStrings.quote(address)
          + "\n  version = "
          + HclStrings.quote(version)
          + "\n}";
    }
    // In a query, a plus stands for a space.
    String query =
        ref.isEmpty()
            ? ""
            : (address.contains("?") ? "&" : "?")
                + "ref="
                + UrlPaths.escape(ref).replace("+", "%2B");
    return "module \""
        + lastName(address)
        + "\" {\n  source = "
        + HclStrings.quote(address + query)
        + "\n}";
  }

  private static String lastName(String address) {
    String path = address.replaceFirst("(?s)\\?.*", "").replaceFirst("/+$", "");
    return identifier(path.substring(path.lastIndexOf('/') + 1).replaceFirst("(?s)\\..*", ""));
  }

  private static String identifier(String name) {
    String plain = name.replaceAll("[^\\p{L}\\p{M}\\p{Nd}_-]", "-");
    return !plain.isEmpty() && Character.isLetter(plain.codePointAt(0)) ? plain : "x" + plain;
  }

  static String shell(String text) {
    return text.matches("[\\w./:+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
