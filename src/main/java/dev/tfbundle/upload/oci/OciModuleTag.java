package dev.tfbundle.upload.oci;

import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.support.json.Json;
import java.util.List;
import java.util.Optional;
import okio.ByteString;

/** A tag that names a module's manifest. */
record OciModuleTag(OciRepositoryClient remote, String name, OciArtifact module) implements OciTag {
  @Override
  public List<OciArtifact> artifacts() {
    return List.of(module);
  }

  @Override
  public String mediaType() {
    return OciTypes.MANIFEST;
  }

  @Override
  public Gap gap() {
    Optional<Json> there = remote.manifest(name);
    if (there.isPresent() && !module.isDescribedBy(there.get())) {
      throw taken("other content than " + module.label());
    }
    return new Gap(there.isPresent() ? List.of() : artifacts(), ByteString.of(module.manifest()));
  }
}
