package dev.tfbundle.estate.code;

import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/**
 * What one module asks for, not counting the modules that it calls, and what its computed sources
 * may refer to.
 */
public record ModuleRequirements(
    SortedMap<ProviderAddress, List<ProviderNeed>> providers,
    List<ModuleBlock> calls,
    List<RequiredVersion> coreDemands,
    Map<String, BodyItem> locals,
    Map<String, Map<String, BodyItem>> variables,
    BackendBlock backend,
    boolean hasResources) {}
