package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.support.io.Sha256;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The activation scripts. Every released text stays known, so that one can be mended. */
public final class ActivationScripts {
  public static final List<String> NAMES = List.of("activate.sh", "activate.ps1");

  /** Before a released script changes, its SHA-256 goes here. */
  private static final Map<String, Set<String>> EARLIER =
      Map.of(
          "activate.sh",
              Set.of(
                  "1046786c688329de79f348b5d4b060aa2e7955cf8417b0af7f658622d69dfe8b",
                  "51dee64ff87bf02d62650b0a4227a4417bc42e2fbaa0346d6f4642d93b08ae5f"),
          "activate.ps1",
              Set.of(
                  "66c41c8db9257b42bdc11a23b203c49384d12d1ed2b192206d88109efe6b18ef",
                  "f26d4a4f911dbe1895a854789452e3c7efabdbf7197ed48955238742c53fc0c1"));

  private ActivationScripts() {}

  /** Whether this release or an earlier one writes a script of this name with this hash. */
  public static boolean isReleased(String name, Sha256 hash) {
    return NAMES.contains(name)
        && (EARLIER.getOrDefault(name, Set.of()).contains(hash.toString())
            || hash.equals(Sha256.of(current(name))));
  }

  static byte[] current(String name) {
    return ClasspathResources.text(ActivationScripts.class, name).getBytes(UTF_8);
  }
}
