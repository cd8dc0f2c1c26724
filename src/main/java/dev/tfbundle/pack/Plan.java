package dev.tfbundle.pack;

import dev.tfbundle.estate.Scan;
import dev.tfbundle.format.manifest.CodeSettings;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.Serving;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.Selection;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import java.util.List;
import java.util.SortedSet;

/** Everything that a bundle will hold, chosen and authenticated but not yet downloaded. */
public record Plan(
    Core core,
    SortedSet<Platform> platforms,
    Layout layout,
    List<Selection> selections,
    List<PackageFacts> leftOut,
    List<ConfigurationRecord> configurations,
    List<Omission> omitted,
    List<DownloadedModule> modules,
    Serving serving,
    CodeSettings code,
    List<Scan.Entry> folders,
    List<String> extraVersions) {}
