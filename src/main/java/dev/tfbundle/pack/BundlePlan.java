package dev.tfbundle.pack;

import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.RegistryMetadata;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import java.util.List;
import java.util.SortedSet;

/** Everything that a bundle will hold, chosen and authenticated but not yet downloaded. */
public record BundlePlan(
    Core core,
    SortedSet<Platform> platforms,
    Layout layout,
    List<SelectedPackage> selections,
    List<PackageMetadata> leftOut,
    List<RootModuleRecord> configurations,
    List<OmittedRoot> omitted,
    List<DownloadedModule> modules,
    RegistryMetadata serving,
    ScanSettings code,
    List<CodeScan.Entry> folders,
    List<String> extraVersions) {}
