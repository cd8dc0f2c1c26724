package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A Terragrunt unit whose source is a commit of the repository that it lies in. */
class OwnCommitTest extends ModuleWorkspace {
  private static final String REPOSITORY = "../repos/infra.git";
  private static final String LIVE = REPOSITORY + "/live";

  private String deployed = "";

  @BeforeEach
  void aRepositoryThatHasMovedOn() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", "# vpc"));
    write(REPOSITORY + "/.gitattributes", "shared export-ignore\n*.tf filter=spy\n");
    write(REPOSITORY + "/shared/versions.txt", requiring("one", "1.0.0"));
    Files.createSymbolicLink(work.resolve(REPOSITORY + "/shared/main.tf"), Path.of("versions.txt"));
    deployed =
        commit(
            "infra",
            "v1",
            "modules/app/main.tf",
            "# only-in-history\n"
                + calling("shared", "../../shared")
                + calling("vpc", "acme/vpc/aws"));
    commit("infra", "v2", "modules/app/main.tf", requiring("one", "2.0.0"));
  }

  private void unit(String source) throws IOException {
    write(LIVE + "/app/terragrunt.hcl", "terraform {\n  source = \"" + source + "\"\n}\n");
  }

  @ParameterizedTest
  @CsvSource({"../..", "${get_repo_root()}"})
  void everyCommandReadsTheCommitAndTheBundleHoldsNoCopy(String path) throws IOException {
    unit("git::" + path + "//modules/app?ref=" + deployed);
    run(work, "git", "config", "--global", "filter.spy.smudge", "touch " + root.resolve("ran"))
        .succeeds();

    assertThat(packageDirectory(LIVE, "-json").packages()).containsExactly("one 1.0.0");

    assertThat(BundleFiles.readManifest(out()).modules().all())
        .extracting(ModulePackage::address)
        .containsExactly("registry.terraform.io/acme/vpc/aws");
    assertThat(Zips.read(out()).values())
        .noneMatch(part -> new String(part.content(), UTF_8).contains("only-in-history"));
    assertThat(root.resolve("ran")).doesNotExist();
    server.close();
    bundle("lock", "-bundle=out.zip", LIVE).succeeds();
    assertThat(read(LIVE + "/app/" + LockFile.NAME)).contains("acme/one", "1.0.0");
    bundle("install", "out.zip", "site").succeeds();
    bundle("remove", "-keep-needed-by=" + LIVE, "site").succeeds();
    bundle("lock", "-check", "-bundle=site", LIVE).succeeds();

    write(
        "terragrunt.hcl",
        "terraform {\n source = \"git::" + REPOSITORY + "//modules/app?ref=v2\"\n}\n");
    bundle("run", "-bundle=site", "-write-missing=missing.hcl", "--", "false")
        .fails("acme/one 2.0.0");
  }

  @ParameterizedTest
  @CsvSource({
    "git::../..//modules/app?ref=v9, 'has no commit, branch or tag \"v9\"'",
    "git::../..//modules/app?ref=--all, 'has no commit, branch or tag'",
    "git::../..//live?ref=v1, has no directory \"live\" at \"v1\"",
    "git::..//modules/app?ref=v1, must be the top of a git repository",
    "git::../absent?ref=v1, does not exist",
    "git::../..//../x?ref=v1, climbs out of the repository"
  })
  void aFaultNamesItsCause(String source, String message) throws IOException {
    unit(source);
    packageDirectory(LIVE).fails("app/terragrunt.hcl:2:", message);
  }

  @Test
  void aSubmoduleIsNotTakenForAnEmptyModule() throws IOException {
    run(
            work.resolve(REPOSITORY),
            "sh",
            "-ec",
            "git update-index --add --cacheinfo 160000,$0,vendor; git commit -qm vendor",
            deployed)
        .succeeds();
    unit("git::../..//vendor");
    packageDirectory(LIVE).fails("Submodules are not read");
  }

  @Test
  void downloadedCodeMayNotNameIt() throws IOException {
    String terraform = "terraform {\n source = \"git::../../..//modules/app?ref=v1\"\n}\n";
    write(LIVE + "/root.hcl", terraform);
    commit("catalog", "v0", "direct/terragrunt.hcl", terraform);
    commit(
        "catalog",
        "v1",
        "included/terragrunt.hcl",
        "include {\n path = find_in_parent_folders(\"root.hcl\")\n}\n");
    for (String name : List.of("direct", "included")) {
      write(
          LIVE + "/terragrunt.stack.hcl",
          "unit \"a\" {\n source = \"github.com/acme/catalog//" + name + "\"\n path = \"a\"\n}\n");
      packageDirectory(LIVE).fails("Downloaded code may not read a git repository of this machine");
    }
  }
}
