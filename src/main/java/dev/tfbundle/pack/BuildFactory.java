package dev.tfbundle.pack;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.MissingInstalledFiles;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.NetworkSettings;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.pack.downloads.PackageDownloader;
import dev.tfbundle.pack.downloads.PackageFetcher;
import dev.tfbundle.pack.origins.CoreSources;
import dev.tfbundle.pack.origins.ProviderSourceSelector;
import dev.tfbundle.pack.origins.RemoteOrigins;
import dev.tfbundle.pack.origins.SignaturePolicy;
import dev.tfbundle.pack.origins.SourceOptions;
import dev.tfbundle.pack.remotemodules.DownloadingModuleLocator;
import dev.tfbundle.pack.remotemodules.ModuleFetcher;
import dev.tfbundle.pack.remotemodules.ModuleRegistryClient;
import dev.tfbundle.pack.remotemodules.TerraformGetDownloader;
import dev.tfbundle.pack.versions.VersionResolver;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** The one place where the parts of a connected run are made and handed to each other. */
public final class BuildFactory implements Closeable {
  private final WorkerPool workers;
  private final Http http;
  private final DownloadCache cache;
  private final DownloadingModuleLocator modules;
  private final BundleBuild build;
  private final BuildSettings settings;
  private final Environment environment;

  public BuildFactory(BuildRequest request, Environment environment, Reporter reporter) {
    BuildRequest.Connection connection = request.connection();
    this.environment = environment;
    settings = BuildSettings.load(request, environment, reporter);
    EarlierBundle pin =
        new EarlierBundle(Optional.ofNullable(request.pin()).map(BundleFiles::readManifest));
    EarlierBundle since = sinceBundle(request);
    CliConfig clientConfig = CliConfig.load(environment, settings.tool(), reporter);
    SourceOptions options = settings.sources(environment, reporter);

    NetworkSettings network = NetworkSettings.from(environment, clientConfig, connection.offline());
    http = new Http(environment, network, reporter);
    cache = DownloadCache.open(connection.cacheDirectory(), reporter);
    workers = new WorkerPool(connection.parallelism());
    MetadataCache memory = new MetadataCache(cache, connection.offline());
    ServiceDiscovery discovery =
        new ServiceDiscovery(
            http, clientConfig, new HostTokenFinder(environment, clientConfig, reporter));
    SignaturePolicy signatures =
        new SignaturePolicy(new SignatureVerifier(connection.trustedKeys(), reporter), environment);

    OciClient oci = new OciClient(http, environment, reporter);
    RemoteOrigins remote = new RemoteOrigins(http, oci, discovery, signatures, memory);
    ProviderSourceSelector providers =
        new ProviderSourceSelector(
            options,
            clientConfig.installationMethods(),
            settings.platforms(),
            remote,
            environment,
            reporter);
    CoreSources cores = new CoreSources(options, http, signatures, memory, environment);
    VersionResolver resolver =
        new VersionResolver(providers, cores, pin::versionsOf, workers, reporter);
    PackageFetcher fetcher =
        new PackageFetcher(
            cache, new PackageDownloader(http, cache, connection.parallelism(), reporter), workers);
    modules =
        new DownloadingModuleLocator(
            new ModuleRegistryClient(http, discovery, memory),
            new ModuleFetcher(
                http,
                oci,
                new TerraformGetDownloader(
                    new ToolExecutableFinder(
                        settings, resolver, fetcher, cache::temporaryPath, environment),
                    environment),
                memory,
                environment,
                reporter),
            connection.parallelism(),
            environment);
    RootModuleLoader configurations =
        new RootModuleLoader(settings, pin, modules, workers, environment, reporter);
    ConfigListedModules listedModules =
        new ConfigListedModules(settings, pin, modules, workers, environment, reporter);
    RegistryMetadataCollector serving = new RegistryMetadataCollector(discovery, memory);
    Planner planner =
        new Planner(
            settings,
            pin,
            since,
            configurations,
            new RootModuleRequirements(settings, configurations, environment),
            listedModules,
            serving,
            resolver,
            fetcher,
            reporter);
    PackageCollector collector = new PackageCollector(fetcher, pin, since, reporter);
    build =
        new BundleBuild(
            request,
            planner,
            collector,
            new LockFileAndModuleCopyWriter(configurations, reporter),
            cache::temporaryPath,
            environment);
  }

  /** What was deleted from a directory by hand does not count as being there. */
  private static EarlierBundle sinceBundle(BuildRequest request) {
    return new EarlierBundle(
        Optional.ofNullable(request.since())
            .map(path -> MissingInstalledFiles.of(path, BundleFiles.readManifest(path))));
  }

  public BundleBuild build() {
    return build;
  }

  /** The arguments with which {@code bundle test} finds this build's root modules. */
  public List<String> testArguments() {
    return settings.testArguments(environment);
  }

  @Override
  public void close() throws IOException {
    workers.close();
    modules.close();
    http.close();
    cache.close();
  }
}
