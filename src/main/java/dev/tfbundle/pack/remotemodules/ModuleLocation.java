package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import okhttp3.HttpUrl;

/** Where a module's package is to be had. */
sealed interface ModuleLocation {
  /** At a source such as a module call could name. */
  record Source(ModuleSource.Remote remote) implements ModuleLocation {}

  /** In an archive of any kind that the registry itself hosts, as OpenTofu's may from 1.12. */
  record Hosted(HttpUrl url, RequestCredentials access) implements ModuleLocation {}
}
