package dev.tfbundle.estate;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.terraform.model.Hostname;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A module call's {@code source}. Its string form is the one that {@code modules.json} must hold.
 */
public sealed interface ModuleSource {
  /** A directory, relative to the calling module. */
  record Local(String path) implements ModuleSource {
    @Override
    public String toString() {
      return path;
    }
  }

  /** A module in a registry. */
  record Registered(
      Hostname host, String namespace, String name, String system, String subdirectory)
      implements ModuleSource {
    public String address() {
      return host + "/" + namespace + "/" + name + "/" + system;
    }

    @Override
    public String toString() {
      return address() + (subdirectory.isEmpty() ? "" : "//" + subdirectory);
    }
  }

  /** A package at a URL. {@code getter} is the forced prefix, such as "git", or empty. */
  record Remote(String getter, String url, String query, String subdirectory)
      implements ModuleSource {
    /** The whole package, whichever part of it is called. */
    public String address() {
      return new Remote(getter, url, query, "").toString();
    }

    /** A directory or an archive on this machine, which only the user's own code may name. */
    public boolean isLocalFile() {
      return url.startsWith("file:") && !getter.equals("git");
    }

    public Path localPath() {
      return Path.of(ModuleSources.decode(url.replaceFirst("^file://", "").replace("+", "%2B")));
    }

    public Optional<String> parameter(String name) {
      return Stream.of(query.split("&", -1))
          .filter(pair -> pair.startsWith(name + "="))
          .findFirst()
          .map(pair -> ModuleSources.decode(pair.substring(name.length() + 1)));
    }

    /** The URL with its query, less the parameters that are meant for Terraform itself. */
    public String urlWithout(String... names) {
      String rest =
          Stream.of(query.split("&", -1))
              .filter(
                  pair ->
                      !pair.isEmpty() && !List.of(names).contains(pair.replaceFirst("(?s)=.*", "")))
              .collect(joining("&"));
      return rest.isEmpty() ? url : url + "?" + rest;
    }

    @Override
    public String toString() {
      return (getter.isEmpty() ? "" : getter + "::")
          + url
          + (subdirectory.isEmpty() ? "" : "//" + subdirectory)
          + (query.isEmpty() ? "" : "?" + query);
    }
  }
}
