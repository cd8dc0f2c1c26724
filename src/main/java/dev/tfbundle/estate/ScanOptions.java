package dev.tfbundle.estate;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.model.Tool;
import java.util.List;
import java.util.stream.Stream;

/** How users' code is read. {@code testDirectories} are relative to each root module. */
public record ScanOptions(
    Tool tool, Exclusions exclusions, List<String> testDirectories, Environment environment) {
  /** Terraform's own {@code tests} always counts. */
  public ScanOptions {
    testDirectories =
        Stream.concat(Stream.of("tests"), testDirectories.stream()).distinct().toList();
  }

  public static ScanOptions defaults(Tool tool, Environment environment) {
    return new ScanOptions(tool, Exclusions.NONE, List.of(), environment);
  }
}
