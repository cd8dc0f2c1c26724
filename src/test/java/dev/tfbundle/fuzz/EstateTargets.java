package dev.tfbundle.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.CoreVersionPinFinder;
import dev.tfbundle.estate.rootmodule.RootModuleReader;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads an input as each kind of file that users' code holds. Nothing is fetched. */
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
          "version-file",
          pinTarget(".opentofu-version", "1.6.2\n", "latest:^1.6", ">= 1.6, < 2 # a"),
          "tool-versions",
          pinTarget(".tool-versions", "go 1\nopentofu 1.6.2 system\n"),
          "atlantis",
          pinTarget(
              "atlantis.yaml",
              "version: 3\n"
                  + "projects:\n"
                  + "- &a {dir: ./**, terraform_version: v1.6.2}\n"
                  + "- <<: *a\n"
                  + "  dir: b\n"),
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

  /** Overwriting a file makes some file systems wait for the disk, which starves the fuzzer. */
  private static void rewrite(Path file, byte[] content) throws IOException {
    Files.deleteIfExists(file);
    Files.write(file, content);
  }

  /** A file that pins core. Its faults are warnings, so nothing may be thrown at all. */
  private static FuzzTargets.Target pinTarget(String file, String... seeds) {
    Path directory = ESTATE.resolve(file + "-estate");
    Environment environment = new Environment(Map.of(), directory, "Linux");
    return new FuzzTargets.Target(
        bytes -> {
          try {
            rewrite(Files.createDirectories(directory).resolve(file), bytes);
            new CoreVersionPinFinder(CORE.tool(), environment)
                .of(new DiscoveredRootModule.Plain(directory, false));
          } catch (IOException | Failure e) {
            throw new AssertionError(e);
          }
        },
        Stream.of(seeds).map(seed -> seed.getBytes(UTF_8)).toList());
  }

  private static FuzzTargets.Target target(String file, String seed) {
    return new FuzzTargets.Target(
        bytes -> read(ESTATE.resolve(file + "-estate"), file, bytes),
        List.of(seed.getBytes(UTF_8)));
  }

  private static void read(Path directory, String file, byte[] content) {
    try {
      if (Files.notExists(directory)) {
        Files.createFile(
            Files.createDirectories(directory.resolve(".unit")).resolve("terragrunt.hcl"));
      }
      rewrite(directory.resolve(file), content);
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
