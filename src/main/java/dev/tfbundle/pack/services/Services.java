package dev.tfbundle.pack.services;

import dev.tfbundle.net.Discovery;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.NetworkSettings;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.pack.cache.OfflineMemory;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Workers;
import dev.tfbundle.terraform.clientconfig.ClientConfig;
import dev.tfbundle.terraform.clientconfig.Credentials;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.Anchors;
import dev.tfbundle.terraform.trust.Authenticator;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** What every step of a connected run shares. */
public record Services(
    Environment environment,
    Reporter reporter,
    ClientConfig clientConfig,
    Http http,
    Discovery discovery,
    Authenticator authenticator,
    OfflineMemory memory,
    Workers workers)
    implements Closeable {
  /** How a run may use the network and the cache. */
  public record Options(Path cacheDirectory, boolean offline, int parallelism, Anchors anchors) {}

  public static Services open(
      Environment environment, Reporter reporter, Tool tool, Options options) {
    ClientConfig config = ClientConfig.load(environment, tool, reporter);
    Http http =
        new Http(environment, NetworkSettings.from(environment, config, options.offline), reporter);
    return new Services(
        environment,
        reporter,
        config,
        http,
        new Discovery(http, config, new Credentials(environment, config, reporter)),
        new Authenticator(options.anchors, reporter),
        new OfflineMemory(Cache.open(options.cacheDirectory, reporter), options.offline),
        new Workers(options.parallelism));
  }

  public Cache cache() {
    return memory.cache();
  }

  @Override
  public void close() throws IOException {
    workers.close();
    http.close();
    cache().close();
  }
}
