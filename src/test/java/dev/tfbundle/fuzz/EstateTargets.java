package dev.tfbundle.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.RootModuleReader;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Reads an input as each kind of file that an estate holds. Nothing is fetched. */
final class EstateTargets {
  private static final Core CORE = new Core(Tool.OPENTOFU, null);
  private static final ModuleLocator NOWHERE =
      (key, call) -> {
        throw new NotFoundFailure("not fetched");
      };
  private static final Path ESTATE = temporaryDir();

  static final Map<String, FuzzTargets.Target> TARGETS =
      Map.of(
          "terragrunt",
              target(
                  "terragrunt.hcl",
                  """
                  locals {
                    a = merge({ b = get_env("X", "y") }, { c = run_cmd("d") })
                  }
                  generate "p" {
                    path      = "p.tf"
                    if_exists = "overwrite"
                    contents  = <<-E
                      %{ if local.a.b != "" }provider "aws" { region = "${local.a.c}" }%{ endif }
                    E
                  }
                  terraform {
                    source = "${get_terragrunt_dir()}//${path_relative_to_include()}"
                  }
                  """),
          "terragrunt-stack",
              target(
                  "terragrunt.stack.hcl",
                  """
                  locals {
                    n = "a"
                  }
                  unit "a" {
                    source = "./.unit"
                    path   = local.n
                    values = { v = [for i in range(2) : i] }
                  }
                  """),
          "stack",
              target(
                  "a.tfcomponent.hcl",
                  """
                  required_providers {
                    a = { source = "b/a", version = "~> 1.0" }
                  }
                  component "c" {
                    source = "./.unit"
                  }
                  """),
          "computed",
              target(
                  "main.tf",
                  """
                  variable "v" {
                    type    = object({ a = optional(string, "unit") })
                    default = {}
                  }
                  locals {
                    at = { for k in ["unit"] : k => format("./.%s", replace(k, "/x+/", "")) }
                  }
                  module "m" {
                    source = local.at[var.v.a]
                  }
                  """));

  private EstateTargets() {}

  static Path temporaryDir() {
    try {
      return Files.createTempDirectory(Files.createDirectories(Path.of("target/fuzz")), "estate")
          .toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static FuzzTargets.Target target(String file, String seed) {
    return new FuzzTargets.Target(
        bytes -> read(ESTATE.resolve(file + "-estate"), file, bytes),
        List.of(seed.getBytes(UTF_8)));
  }

  private static void read(Path directory, String file, byte[] content) {
    try {
      Files.writeString(
          Files.createDirectories(directory.resolve(".unit")).resolve("terragrunt.hcl"), "");
      Files.write(directory.resolve(file), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Environment environment = new Environment(Map.of(), directory, "Linux");
    ScanOptions options =
        ScanOptions.of(CORE.tool(), Exclusions.NONE, ScanSettings.NONE, environment);
    FolderSearch search = new FolderSearch.Finder(Exclusions.NONE, environment).at(directory);
    for (DiscoveredRootModule root : new CodeScan(List.of(search), options, NOWHERE).nextRoots()) {
      new RootModuleReader(options)
          .read("input", root, List.of(CORE), null, () -> NOWHERE)
          .module()
          .versionWarningsFor(CORE);
    }
  }
}
