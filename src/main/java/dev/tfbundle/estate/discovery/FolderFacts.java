package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.support.io.Disk;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * What one folder's own files say. Other folders are named by their real paths.
 *
 * @param root how to read it, should it be a root module
 * @param origin the folder that has its files: its own, or the one whose Terragrunt stack generates
 *     it
 * @param sources the code of its Terragrunt unit, or of its Stack's components
 * @param includes the folders whose terragrunt.hcl it includes
 * @param reads the files that its Terragrunt unit reads with a function
 * @param codeFiles its own files that the tool reads
 */
record FolderFacts(
    DiscoveredRootModule root,
    Path real,
    Path origin,
    boolean isBehindLink,
    Map<FolderClassifier.Fact, String> facts,
    Set<Path> calls,
    Set<Path> sources,
    Set<Path> includes,
    Set<Path> reads,
    Set<Path> codeFiles) {
  FolderFacts(DiscoveredRootModule root, Path origin, boolean isBehindLink) {
    this(
        root,
        Disk.real(root.directory()),
        Disk.real(origin),
        isBehindLink,
        new EnumMap<>(FolderClassifier.Fact.class),
        new HashSet<>(),
        new HashSet<>(),
        new HashSet<>(),
        new HashSet<>(),
        new HashSet<>());
  }

  Path path() {
    return root.directory();
  }

  void note(FolderClassifier.Fact fact, boolean holds) {
    if (holds) {
      facts.put(fact, "");
    }
  }
}
