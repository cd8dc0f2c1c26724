package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import okhttp3.HttpUrl;

/** Reads the location that a registry or a web page gives for a module. */
final class ModuleLocationParser {
  private ModuleLocationParser() {}

  static ModuleSource.Remote target(HttpUrl from, String location) {
    ModuleSource.Remote remote =
        ModuleSourceParser.remote(
            location.matches("(?s)\\.{0,2}/.*")
                ? Urls.resolve(from, location).toString()
                : location);
    if (remote.isLocalFile()) {
      throw new Failure(
          Urls.show(from) + " points to files of this machine, which a server may not.");
    }
    if (remote.needsRemoteHelper()) {
      throw new Failure(
          Urls.show(from)
              + " points to a remote helper of git, which a server may not. If you trust it, write "
              + MessageText.quote(location)
              + " as the source in your own code.");
    }
    return remote;
  }
}
