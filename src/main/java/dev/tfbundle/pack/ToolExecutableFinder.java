package dev.tfbundle.pack;

import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.downloads.PackageFetcher;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.pack.versions.VersionChoice;
import dev.tfbundle.pack.versions.VersionResolver;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Finds a Terraform or OpenTofu that runs here: one on PATH, or else the one being bundled.
 * Thread-safe.
 */
final class ToolExecutableFinder implements Supplier<Path> {
  private final BuildSettings settings;
  private final VersionResolver resolver;
  private final PackageFetcher fetcher;
  private final Supplier<Path> temporaryPaths;
  private final Environment environment;
  private final Memo<Tool, Path> found = new Memo<>();

  ToolExecutableFinder(
      BuildSettings settings,
      VersionResolver resolver,
      PackageFetcher fetcher,
      Supplier<Path> temporaryPaths,
      Environment environment) {
    this.settings = settings;
    this.resolver = resolver;
    this.fetcher = fetcher;
    this.temporaryPaths = temporaryPaths;
    this.environment = environment;
  }

  @Override
  public Path get() {
    return found.get(settings.tool(), this::find);
  }

  private Path find() throws IOException {
    Optional<Path> onPath =
        Stream.concat(Stream.of(settings.tool()), Stream.of(Tool.values()))
            .flatMap(tool -> ProgramSearch.find(tool.toString(), environment).stream())
            .findFirst();
    if (onPath.isPresent()) {
      return onPath.get();
    }
    Platform here = Platform.ofThisMachine();
    CoreVersions asked = settings.coreVersions();
    if (asked.isEmpty() || !settings.platforms().contains(here)) {
      throw new Failure(
          "Terraform or OpenTofu has to fetch this kind of source. Put either on PATH, or bundle"
              + " one for "
              + here
              + ".");
    }
    // With "auto", the versions are known only once the modules have been read.
    VersionChoice core =
        resolver.chooseCore(
            settings.tool(),
            asked.constraints().stream().findFirst().orElse(Constraints.ANY),
            new TreeSet<>(Set.of(here)));
    return unpack(fetcher.fetch(resolver.describe(core)));
  }

  private Path unpack(VerifiedPackage core) throws IOException {
    ZipEntryInfo member =
        core.zip().files().stream()
            .map(PackageZip.Entry::member)
            .filter(file -> settings.tool().isExecutable(file.name()))
            .findFirst()
            .orElseThrow();
    Path program = Files.createDirectory(temporaryPaths.get()).resolve(member.name());
    try (FileBytes zip = new FileBytes(core.file());
        OutputStream out = FileOutput.open(program)) {
      member.copy(zip, out);
    }
    Disk.setMode(program, true);
    return program;
  }
}
