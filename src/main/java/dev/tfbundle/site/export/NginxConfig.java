package dev.tfbundle.site.export;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.routes.CaseInsensitiveModulePaths;
import dev.tfbundle.site.routes.ExternalRegistryRedirect;
import dev.tfbundle.site.server.ListenAddresses;
import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.support.Failure;
import java.io.File;
import java.net.URL;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code server} block that serves an export at its URL. */
record NginxConfig(String url, Path root) {
  private static final Pattern URL =
      Pattern.compile("(?<scheme>https?)://(?<host>\\[.*]|[^:/]+)(?::(?<port>[0-9]+))?.*");
  private static final String USUAL_LOCATION = "./module.zip";

  NginxConfig {
    url = url.replaceFirst("/+$", "");
    ListenAddresses.prefixOf(url);
    // nginx has no way to escape these where it reads a path.
    if (Pattern.compile("[$*?\\[\\p{Cc}]").matcher(root.toString()).find()) {
      throw new Failure(
          "nginx cannot name the directory " + root + ". Take one without $ * ? or [ in its path.");
    }
  }

  String render(Map<String, RouteResource> routes, List<ExternalRegistryRedirect> redirects) {
    Matcher parts = URL.matcher(url);
    if (!parts.matches()) {
      throw new IllegalStateException(url);
    }
    boolean tls = parts.group("scheme").equals("https");
    String host = parts.group("host");
    String port = requireNonNullElse(parts.group("port"), tls ? "443" : "80");
    String prefix = ListenAddresses.prefixOf(url);
    StringBuilder text =
        new StringBuilder(
            "# Include this in nginx's http block, and reload nginx after each export, which"
                + " rewrites it.\n");
    text.append(
        "# Put your own directives"
            + (tls ? ", ssl_certificate and ssl_certificate_key among them," : "")
            + " in nginx-local.conf beside it.\n");
    text.append("server {\n");
    text.append(
        "    listen "
            + (host.matches("[0-9.]+|\\[.*") ? host + ":" : "")
            + port
            + (tls ? " ssl" : "")
            + ";\n");
    text.append("    server_name " + host + ";\n");
    // On Windows nginx wants forward slashes.
    String directory = root.toString().replace(File.separatorChar, '/');
    text.append("    root " + quoted(directory) + ";\n");
    text.append("    include " + quoted(directory + "/nginx-*.conf") + ";\n");
    if (!prefix.isEmpty()) {
      text.append("    rewrite ^" + prefix.replace(".", "\\.") + "(?:/(.*))?$ /$1;\n");
    }
    for (ExternalRegistryRedirect redirect : redirects) {
      text.append(
          "    rewrite "
              + quoted("(?i)^/" + redirect.pattern() + "$")
              + " "
              + quoted(redirect.target() + "$1")
              + " redirect;\n");
    }
    for (String module : CaseInsensitiveModulePaths.publicModules(routes.keySet())) {
      text.append(
          "    rewrite "
              + quoted("(?i)^/" + module.replace(".", "[.]") + "(.*)$")
              + " "
              + quoted("/" + module + "$1")
              + ";\n");
    }
    text.append(ClasspathResources.text(NginxConfig.class, "locations.conf"));
    for (Map.Entry<String, RouteResource> route : routes.entrySet()) {
      String location = route.getValue().headers().getOrDefault("X-Terraform-Get", USUAL_LOCATION);
      if (!location.equals(USUAL_LOCATION)) {
        text.append("    location = " + quoted("/" + route.getKey()) + " {\n");
        text.append("        add_header X-Terraform-Get " + quoted(location) + ";\n    }\n");
      }
    }
    return text.append("}\n").toString();
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
