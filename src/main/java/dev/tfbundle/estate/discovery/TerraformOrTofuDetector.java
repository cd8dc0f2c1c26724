package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The folders whose files point to each tool. One folder can point to both. */
public record TerraformOrTofuDetector(SortedSet<Path> forOpenTofu, SortedSet<Path> forTerraform) {
  private static final Pattern TOFU_FILE = Pattern.compile("(?s)([^.].*)\\.tofu(\\.json)?");

  public static TerraformOrTofuDetector of(
      List<FolderSearch> searches, Exclusions exclusions, Environment environment) {
    TerraformOrTofuDetector signs = new TerraformOrTofuDetector(new TreeSet<>(), new TreeSet<>());
    searches.stream()
        .flatMap(search -> search.candidates().stream())
        .filter(folder -> !exclusions.covers(folder.path()))
        .forEach(signs::read);
    for (FolderSearch search : searches) {
      TerragruntBinarySettings.of(search, exclusions, environment)
          .forEach(
              (unit, binary) ->
                  binary
                      .flatMap(TerragruntBinarySettings::toolOf)
                      .ifPresent(
                          tool ->
                              (tool == Tool.OPENTOFU ? signs.forOpenTofu : signs.forTerraform)
                                  .add(unit)));
    }
    return signs;
  }

  private void read(CodeFolder folder) {
    if (isForOpenTofuAlone(folder.files())) {
      forOpenTofu.add(folder.path());
    }
    // OpenTofu has no Stacks.
    if (ModuleFileSelector.isStack(folder.files())) {
      forTerraform.add(folder.path());
    }
    if (folder.hasLockFile()) {
      // What cannot be read points nowhere. It is reported when the root modules are read.
      IgnoredFailures.ifReadable(
          () -> {
            readLockFile(folder.path());
            return folder;
          });
    }
  }

  /** Code for both tools has a twin of each such file, which Terraform reads in its place. */
  static boolean isForOpenTofuAlone(Set<String> files) {
    return (files.contains(".opentofu-version") && !files.contains(".terraform-version"))
        || files.stream()
            .map(TOFU_FILE::matcher)
            .filter(Matcher::matches)
            .anyMatch(name -> !files.contains(name.replaceFirst("$1.tf$2")));
  }

  /** Either tool can lock a provider of the other's registry, so the file's heading counts too. */
  private void readLockFile(Path directory) {
    byte[] content = Disk.read(directory.resolve(LockFile.NAME), Limits.DOCUMENT_BYTES);
    Set<Hostname> hosts =
        LockFile.parse(LockFile.NAME, content).providers().keySet().stream()
            .map(ProviderAddress::host)
            .collect(Collectors.toSet());
    String heading = TextDecoder.decode(content).lines().findFirst().orElse("");
    boolean byOpenTofu = heading.contains("\"tofu init\"");
    if (byOpenTofu || hosts.contains(Tool.OPENTOFU.defaultHost())) {
      forOpenTofu.add(directory);
    }
    if (heading.contains("\"terraform init\"")
        || (!byOpenTofu && hosts.contains(Tool.TERRAFORM.defaultHost()))) {
      forTerraform.add(directory);
    }
  }
}
