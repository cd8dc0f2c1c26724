package dev.tfbundle.estate;

import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.SortedMap;

/** What one module directory asks for, not counting the modules that it calls. */
record ModuleConfig(
    SortedMap<ProviderAddress, List<Need>> providers,
    List<ModuleCall> calls,
    List<Item> coreVersions) {}
