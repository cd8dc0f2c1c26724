package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Terragrunt is not run. Its documented steps are taken by hand, and real Terraform judges them.
 */
class TerragruntEstateTest extends ModuleWorkspace {
  private static final String INCLUDE =
      "include \"root\" {\n  path = find_in_parent_folders()\n}\n";
  private static final String GENERATED =
      requiring("one", "~> 1.0") + "provider \"one\" {\n  note = \"generated-text-%s\"\n}\n";

  @BeforeEach
  void anEstate() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0");
    registry.publish("acme/two", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", "# vpc"));
    commit("net", "v0", "shared/main.tf", requiring("two", "1.0.0"));
    commit(
        "net",
        "v1",
        "app/main.tf",
        calling("shared", "../shared") + calling("vpc", "acme/vpc/aws"));
    write(
        "live/terragrunt.hcl",
        "generate \"provider\" {\n"
            + "  path = \"provider.tf\"\n"
            + "  if_exists = \"overwrite\"\n"
            + "  contents = <<EOF\n"
            + GENERATED.formatted("${run_cmd(\"touch\", \"ran\")}")
            + "EOF\n}\n");
  }

  private static String from(String source) {
    return "terraform {\n  source = \"" + source + "\"\n}\n";
  }

  private static String locking(String type, String version) {
    return "provider \"registry.terraform.io/acme/%s\" {\n  version = \"%s\"\n}\n"
        .formatted(type, version);
  }

  private List<String> names() {
    return BundleFiles.readManifest(out()).configurations().stream()
        .map(RootModuleRecord::name)
        .toList();
  }

  @Test
  void aUnitInitialisesOfflineFromItsSourceItsGeneratedFilesAndItsLockFile() throws IOException {
    write(
        "live/prod/terragrunt.hcl",
        INCLUDE + from("git::https://github.com/acme/net.git//app?ref=v1"));
    write("live/prod/" + LockFile.NAME, locking("one", "1.0.0"));
    write("live/dev/terragrunt.hcl", INCLUDE + from("../code//."));
    write("live/code/main.tf", "terraform {\n  backend \"local\" {}\n}\n");
    write("live/registry/terragrunt.hcl", from("tfr:///acme/vpc/aws?version=1.0.0"));

    assertThat(packageDirectory("live", "-json").packages())
        .containsExactly("one 1.0.0", "one 1.1.0", "two 1.0.0");

    assertThat(names()).containsExactly("dev", "prod", "registry");
    assertThat(Zips.read(out()).values())
        .noneMatch(part -> new String(part.content(), UTF_8).contains("generated-text"));
    assertThat(snapshot(root).keySet()).noneMatch(path -> path.endsWith("/ran"));
    bundle("verify", "out.zip").succeeds();
    goOffline();
    packageDirectory("live", "-offline", "-pin=out.zip", "-output=again.zip").succeeds();
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
    bundle("lock", "-bundle=out.zip", "live").succeeds();
    assertThat(read("live/prod/" + LockFile.NAME))
        .isEqualTo(Zips.text(out(), "configurations/prod/" + LockFile.NAME));

    run(work, "cp", "-R", "live/prod/.terraform/modules/terragrunt+source", "cache").succeeds();
    write("cache/app/provider.tf", GENERATED.formatted(""));
    assertThat(initFromBundle(Tool.TERRAFORM, "cache/app", "prod").succeeds().out())
        .contains("acme/one v1.0.0", "acme/two v1.0.0")
        .doesNotContain("Downloading");
  }

  @Test
  void anUnknownSourceFallsBackOnTheLockFile() throws IOException {
    Disk.delete(work.resolve("live/terragrunt.hcl"));
    write("live/examples/terragrunt.hcl", from("${run_cmd(\"which\")}"));
    packageDirectory("live")
        .fails("live/examples/terragrunt.hcl:2:", "run_cmd", "has no .terraform.lock.hcl");

    write("live/examples/" + LockFile.NAME, locking("one", "1.0.0"));
    Outcome built = packageDirectory("live", "-json");
    assertThat(built.packages()).containsExactly("one 1.0.0");
    assertThat(built.err())
        .contains(
            "live/examples/terragrunt.hcl:2:",
            "run_cmd",
            "The providers of its lock file are bundled");
  }

  @Test
  void aStackGivesEachUnitItsValues() throws IOException {
    commit(
        "catalog",
        "v1",
        "units/app/terragrunt.hcl",
        INCLUDE + from("git::https://github.com/acme/net.git//app?ref=${values.release}"));
    write(
        "live/eu/terragrunt.stack.hcl",
        "unit \"app\" {\n"
            + "  source = \"git::https://github.com/acme/catalog.git//units/app\"\n"
            + "  path = \"app\"\n"
            + "  values = { release = \"v1\" }\n"
            + "}\n");

    assertThat(packageDirectory("live", "-json").packages())
        .containsExactly("one 1.1.0", "two 1.0.0");

    assertThat(BundleFiles.readManifest(out()).configurations().get(0).downloadedModules())
        .map(ResolvedModuleCall::key)
        .containsExactly("terragrunt+source", "terragrunt+stack1", "vpc");
    commit("catalog", "v2", "units/app/terragrunt.hcl", "");
    packageDirectory("live", "-pin=out.zip", "-output=again.zip").succeeds();
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
    goOffline();
    bundle("lock", "-check", "-bundle=out.zip", "live").succeeds();
  }

  @Test
  void aDownloadedSourceSeesNoVariableOfTheEnvironment() throws IOException {
    variables.put("TF_VAR_token", "s3cr3t-value");
    commit(
        "nosy",
        "v1",
        "main.tf",
        "variable \"token\" {}\n" + calling("m", server.url("/${var.token}.zip")));
    write("live/prod/terragrunt.hcl", INCLUDE + from("github.com/acme/nosy?ref=v1"));
    packageDirectory("live").fails("downloaded code is not shown TF_VAR_token");
    assertThat(server.requests(".*s3cr3t.*")).isEmpty();
  }

  @Test
  void templatesAndParentsAreNoUnitsButOneThatIsOnlyReadIs() throws IOException {
    String source = "git::https://github.com/acme/net.git//app?ref=";
    write("live/catalog/app/terragrunt.hcl", from(source + "${values.release}"));
    write(
        "live/catalog/all/terragrunt.stack.hcl",
        "unit \"app\" {\n  source = \""
            + work
            + "/live/catalog/app\"\n  path = values.name\n  values = { release = \"v1\" }\n}\n");
    write(
        "live/eu/terragrunt.stack.hcl",
        "stack \"all\" {\n"
            + "  source = \"../catalog/all\"\n"
            + "  path = \"all\"\n"
            + "  values = { name = \"web\" }\n"
            + "}\n");
    write("live/" + LockFile.NAME, locking("one", "0.1.0"));
    write("live/variables.tf", "variable \"shared\" {}\n");
    write("live/base/terragrunt.hcl", from(source + "v1"));
    write(
        "live/top/terragrunt.hcl",
        INCLUDE
            + "locals {\n  base = read_terragrunt_config(\"../base/terragrunt.hcl\")\n}\n"
            + from(source + "v1"));

    packageDirectory("live").succeeds();

    assertThat(names())
        .containsExactly("base", "eu/.terragrunt-stack/all/.terragrunt-stack/web", "top");
  }

  @Test
  void anUnsetVariableInASourceIsAnErrorDespiteALockFile() throws IOException {
    String source = "git::https://github.com/acme/net.git//app?ref=";
    write("live/prod/terragrunt.hcl", INCLUDE + from(source + "${lower(get_env(\"RELEASE\"))}"));
    write("live/prod/" + LockFile.NAME, locking("one", "1.0.0"));
    write(
        "live/dev/terragrunt.hcl", INCLUDE + from(source + "${try(get_env(\"RELEASE\"), \"v1\")}"));

    packageDirectory("live").fails("live/prod/terragrunt.hcl:5:", "Set \"RELEASE\"");
    assertThat(packageDirectory("live", "-keep-going").succeeds().err())
        .contains("prod is left out", "Set \"RELEASE\"");
    assertThat(names()).containsExactly("dev");

    variables.put("RELEASE", "v1");
    packageDirectory("live").succeeds();
    assertThat(names()).containsExactly("dev", "prod");
  }

  private static String generating(String path, String contents) {
    return "generate \"%s\" {\n path = \"%s\"\n if_exists = \"overwrite\"\n contents = <<EOF\n%sEOF\n}\n"
        .formatted(path.replaceAll("\\W", ""), path, contents);
  }

  private List<String> providersOf(String name) throws IOException {
    return Zips.text(out(), "configurations/" + name + "/" + LockFile.NAME)
        .lines()
        .filter(line -> line.startsWith("provider "))
        .map(line -> line.replaceAll(".*/|\" \\{", ""))
        .toList();
  }

  @Test
  void whatAUnitAddsToAChildModuleCountsForThatUnitAlone() throws IOException {
    commit("app", "v0", "main.tf", calling("child", "./child"));
    commit("app", "v1", "child/versions.tf", requiring("two", "1.0.0"));
    String source = from("https://github.com/acme/app?ref=v1");
    String one = requiring("one", "1.0.0");
    write(
        "live/plain/terragrunt.hcl",
        INCLUDE.replace("()", "()\n merge_strategy = \"no_merge\"")
            + source
            + generating("uncalled/a.tf", one));
    write("live/added/terragrunt.hcl", source + generating("child/more.tf", one));
    write("live/replaced/terragrunt.hcl", source + generating("./child/versions.tf", one));
    write(
        "live/absolute/terragrunt.hcl",
        source + generating("${get_terragrunt_dir()}/child/a.tf", one));
    write("live/copied/terragrunt.hcl", source);
    write("live/copied/child/versions.tf", one);

    packageDirectory("live").succeeds();

    assertThat(providersOf("plain")).containsExactly("two");
    assertThat(providersOf("added")).containsExactly("one", "two");
    assertThat(providersOf("absolute")).containsExactly("one", "two");
    assertThat(providersOf("replaced")).containsExactly("one");
    assertThat(providersOf("copied")).containsExactly("one");
  }

  @Test
  void withAnUnknownSourceAProvidersNameMeansTheLockedOne() throws IOException {
    Disk.delete(work.resolve("live/terragrunt.hcl"));
    write(
        "live/app/terragrunt.hcl",
        from("${run_cmd(\"which\")}") + generating("p.tf", "provider \"one\" {}\n"));
    write("live/app/" + LockFile.NAME, locking("one", "1.0.0"));

    assertThat(packageDirectory("live", "-json").packages()).containsExactly("one 1.0.0");
    assertThat(server.requests(".*hashicorp/one.*")).isEmpty();
  }
}
