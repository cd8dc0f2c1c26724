package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * The directories that Terraform and OpenTofu take providers from when there is no {@code
 * provider_installation} block.
 */
final class ImpliedMirrors {
  private ImpliedMirrors() {}

  /** Those that exist. {@code working} has the directories that the tool may be started in. */
  static List<Path> find(
      Environment environment, Tool tool, Path configDirectory, Collection<Path> working) {
    List<Path> all = new ArrayList<>();
    working.forEach(directory -> all.add(directory.resolve("terraform.d/plugins")));
    all.add(configDirectory.resolve("plugins"));
    if (environment.isWindows()) {
      environment
          .path("APPDATA")
          .ifPresent(data -> all.add(data.resolve("HashiCorp/Terraform/plugins")));
    } else if (environment.isMac()) {
      Stream.of(environment.home(), Path.of("/"))
          .forEach(top -> all.add(top.resolve("Library/Application Support/io.terraform/plugins")));
    } else {
      List<Path> data =
          new ArrayList<>(
              List.of(
                  environment
                      .path("XDG_DATA_HOME")
                      .orElse(environment.home().resolve(".local/share"))));
      Stream.of(
              environment.get("XDG_DATA_DIRS").orElse("/usr/local/share:/usr/share").split(":", -1))
          .filter(path -> path.startsWith("/"))
          .map(Path::of)
          .forEach(data::add);
      data.forEach(top -> all.add(top.resolve("terraform/plugins")));
      if (tool == Tool.OPENTOFU) {
        data.forEach(top -> all.add(top.resolve("opentofu/plugins")));
      }
    }
    return all.stream()
        .filter(path -> Files.isDirectory(path) && Files.isReadable(path))
        .map(Disk::real)
        .distinct()
        .toList();
  }

  /** The providers in such a directory. The tool asks no registry for them. */
  static List<ProviderAddress> providersIn(Path mirror) {
    List<Path> level = List.of(mirror);
    for (int depth = 0; depth < 3; depth++) {
      level =
          level.stream()
              .filter(Files::isReadable)
              .flatMap(folder -> Disk.children(folder).stream())
              .toList();
    }
    // A folder whose name is no address holds no provider.
    return IgnoredFailures.eachValid(
        level.stream()
            .filter(type -> Files.isReadable(type) && !Disk.children(type).isEmpty())
            .toList(),
        type -> ProviderAddress.parse(Disk.relative(mirror, type), Tool.TERRAFORM));
  }
}
