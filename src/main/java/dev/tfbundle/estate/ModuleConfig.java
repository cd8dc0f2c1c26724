package dev.tfbundle.estate;

import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * What one module asks for, not counting the modules that it calls, and what its computed sources
 * may refer to.
 */
record ModuleConfig(
    SortedMap<ProviderAddress, List<Need>> providers,
    List<CallBlock> calls,
    List<CoreDemand> coreDemands,
    Map<String, Item> locals,
    Map<String, Map<String, Item>> variables,
    Backend backend,
    boolean hasResources) {}
