package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.stream.Stream;

/** How users' code is read. {@code testDirectories} are relative to each root module. */
public record ScanOptions(
    Tool tool,
    Exclusions exclusions,
    List<String> testDirectories,
    ExternalPrefixes external,
    Environment environment) {
  /** Terraform's own {@code tests} always counts. */
  public ScanOptions {
    testDirectories =
        Stream.concat(Stream.of("tests"), testDirectories.stream()).distinct().toList();
  }

  public static ScanOptions of(
      Tool tool, Exclusions exclusions, ScanSettings code, Environment environment) {
    return new ScanOptions(
        tool, exclusions, List.copyOf(code.testDirectories()), code.external(), environment);
  }
}
