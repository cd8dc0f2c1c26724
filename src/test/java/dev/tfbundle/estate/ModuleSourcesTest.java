package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModuleSourcesTest extends ModuleWorkspace {
  private static final String MODULE = "output \"x\" { value = 1 }\n";

  private byte[] tar(String flags) throws IOException {
    run(work, Programs.requireTar(flags), flags, "../archive", "-C", "../tree", "top").succeeds();
    return Files.readAllBytes(root.resolve("archive"));
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void everyKindOfSourceIsRecordedAsTheRealToolRecordsIt(Tool tool) throws IOException {
    commit("net", "v0", "main.tf", MODULE);
    String commit = commit("net", "release/v1", "sub/main.tf", MODULE + calling("up", "../"));
    write("../tree/top/main.tf", MODULE);
    server
        .files()
        .putAll(
            Map.of(
                "/m/a.tar.gz",
                tar("-czf"),
                "/m/a.tar.bz2",
                tar("-cjf"),
                "/m/a.txz",
                tar("-cJf"),
                "/m/blob",
                Zips.of(Zips.file("main.tf", MODULE))));
    server.on(
        "/m/pointer",
        exchange ->
            TestServer.reply(
                exchange, 200, "", "X-Terraform-Get", server.url("/m/blob?archive=zip")));
    publishModule("tarball", "1.0.0", server.url("/m/a.tar.gz//top?archive=tar.gz"));
    publishModule("Git", "1.0.0", "git::https://github.com/acme/net.git?ref=release/v1");
    publishModule("Git", "2.0.0-rc1", "/nowhere.zip");
    List<String> sources =
        List.of(
            "./a/../b/",
            ".\\\\b",
            "./b/c/..",
            "../other",
            "../app/b",
            "acme/tarball/aws",
            "acme/Git/aws//sub",
            tool.defaultHost() + "/acme/Git/aws",
            "github.com/acme/net",
            "github.com/acme/net.git//sub?ref=main",
            "git::https://github.com/acme/net.git//sub/?ref=" + commit,
            "git::https://github.com/acme/net.git?ref=" + commit.substring(0, 8),
            "git@git.example.test:acme/net.git//sub?ref=release/v1&depth=1",
            "git::git@git.example.test:acme/net.git",
            "git::file://" + root + "/repos/net.git?ref=v0",
            server.url("/m/a.tar.gz//top"),
            server.url("/m/a.tar.bz2//top"),
            server.url("/m/a.txz//top"),
            server.url(
                "/m/blob?archive=zip&checksum=sha256:" + Sha256.of(server.files().get("/m/blob"))),
            server.url("/m/pointer"));
    write(
        "app/main.tf",
        IntStream.range(0, sources.size())
            .mapToObj(i -> calling("m" + i, sources.get(i)))
            .collect(joining()));
    write("app/b/main.tf", MODULE);
    write("other/main.tf", calling("here", "./in"));
    write("other/in/main.tf", MODULE);
    client(tool, "app", "get").succeeds();
    Map<String, ResolvedModuleCall> theirs =
        TerraformModulesJson.read(work.resolve("app").resolve(TerraformModulesJson.PATH));
    Disk.delete(work.resolve("app/.terraform"));

    packageDirectory("app", "-tool=" + tool).succeeds();
    goOffline();
    assertThat(initFromBundle(tool, "app", "app").succeeds().out()).doesNotContain("Downloading");
    assertThat(
            TerraformModulesJson.read(
                root.resolve("extracted/configurations/app").resolve(TerraformModulesJson.PATH)))
        .containsExactlyInAnyOrderEntriesOf(theirs);
    assertThat(Zips.read(out()).keySet()).noneMatch(path -> path.contains("/.git/"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          svn::https://svn.example.test/m | | Modules from "svn" cannot be bundled
          s3::file:///etc | | is not a module source
          acme/vpc/my-cloud | 1.0.0 | its last part, "my-cloud", may hold only lower-case letters and digits, with no hyphen
          ./local | 1.0.0 | "version" applies only to a registry module
          modules/vpc | | is not a module source
          ./missing | | does not exist
          ./ | | more than the limit of 32 deep
          acme/none/aws | | There is no module registry.terraform.io/acme/none/aws
          github.com/acme/net//../x | | climbs out
          github.com/acme/net//nope | | has no directory "nope"
          github.com/acme/net?ref=nope | | has no branch or tag "nope"
          github.com/acme/net?ref=--upload-pack=touch%20x | | is not the name of a git branch
          git::--upload-pack=x | | is not a module source
          git::ssh://-oProxyCommand=x/y | | is not a module source
          git::ext::sh -c x | | is not a module source
          git::https://me:s3cr3t@git.example.test/m.git | | holds a password, token or key
          git::https://me:s3cr3t/s3cr3t@git.example.test/m.git | | holds a password, token or key
          git::https://s3cr3t-s3cr3t-s3cr3t-s3cr3t@git.example.test/m.git | | holds a password, token or key
          git::ssh://git@git.example.test/m.git?sshkey=s3cr3t | | holds a password, token or key
          """)
  void aSourceThatCannotBeFetchedIsAnErrorWithItsPlace(
      String source, String version, String message) throws IOException {
    commit("net", "v1", "main.tf", MODULE);
    write("app/main.tf", version == null ? calling("m", source) : calling("m", source, version));
    assertThat(packageDirectory("app").fails("app/main.tf:2:", message).err())
        .doesNotContain("s3cr3t");
    assertThat(out()).doesNotExist();
  }

  @Test
  void aRegistryGetsItsTokenAndMayAnswerInTheBody() throws IOException {
    variables.put("TF_TOKEN_registry_terraform_io", "module-token");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", MODULE));
    server.behave();
    server.put(
        "/v1/modules/acme/vpc/aws/1.0.0/download",
        "{\"location\": \"/modules/vpc-1.0.0.zip?grant=s3cr3t\"}");
    write("app/main.tf", calling("m", "acme/vpc/aws"));
    packageDirectory("app").succeeds();
    assertThat(server.requests(".*"))
        .map(seen -> seen.authorization() + seen.query())
        .containsExactly("Bearer module-token", "Bearer module-token", "grant=s3cr3t");
    assertThat(Files.readString(out(), ISO_8859_1)).doesNotContain("s3cr3t");
  }

  @Test
  void anArchiveIsFetchedAgainOnlyWhenItHasChanged() throws IOException {
    server.files().put("/m.zip", Zips.of(Zips.file("main.tf", "# first")));
    server.on(
        "/m.zip",
        exchange -> {
          exchange.getResponseHeaders().set("ETag", Sha256.of(server.fileFor(exchange)).hex());
          server.serve(exchange);
        });
    write("app/main.tf", calling("a", server.url("/m.zip")) + calling("b", server.url("/m.zip")));
    packageDirectory("app").succeeds();
    packageDirectory("app").succeeds();
    assertThat(server.requests("/m.zip"))
        .map(TestServer.Seen::method)
        .containsExactly("HEAD", "GET", "HEAD");
    server.files().put("/m.zip", Zips.of(Zips.file("main.tf", "# second")));
    packageDirectory("app").succeeds();
    assertThat(Zips.text(out(), "configurations/app/.terraform/modules/b/main.tf"))
        .isEqualTo("# second");
  }

  @Test
  void aDownloadedModuleCannotReachOutsideItself() throws IOException {
    String secret = write("../private/key", "s3cr3t").toString();
    write("app/main.tf", calling("m", server.url("/m.zip")));
    server
        .files()
        .put(
            "/m.zip",
            Zips.of(
                Zips.file("real.txt", MODULE),
                new Zips.Part("main.tf", "real.txt".getBytes(UTF_8), 0120777),
                new Zips.Part("stolen", secret.getBytes(UTF_8), 0120777)));
    assertThat(packageDirectory("app").succeeds().err())
        .contains("the link \"stolen\" leads outside the module");
    assertThat(Zips.text(out(), "configurations/app/.terraform/modules/m/main.tf"))
        .isEqualTo(MODULE);
    assertThat(Files.readString(out(), ISO_8859_1)).doesNotContain("s3cr3t");
    Map<Zips.Part, String> hostile =
        Map.of(
            Zips.file("../escaped", ""),
            "climbs out",
            Zips.file("main.tf", calling("up", "../..")),
            "leaves the package",
            Zips.file("main.tf", calling("abs", root + "/private.tar.gz")),
            "may not copy files of this machine",
            Zips.file("main.tf", calling("abs", root + "/private")),
            "may not copy files of this machine");
    hostile.forEach(
        (part, message) -> {
          server.files().put("/m.zip", Zips.of(part));
          packageDirectory("app").fails(message);
        });
  }

  @Test
  void nestedSubmodulesResolveAgainstTheirOwnParent() throws IOException {
    write(
        "../home/.gitconfig", read("../home/.gitconfig") + "[protocol \"file\"]\nallow = always\n");
    for (String name : List.of("group/inner", "group/middle", "top")) {
      commit(name, "v1", "main.tf", MODULE);
    }
    run(
            root.resolve("repos"),
            "sh",
            "-ec",
            "cd group/middle.git; git submodule add ../inner.git in; git commit -m in; cd"
                + " ../../top.git; git submodule add ../group/middle.git mid; git commit -m mid")
        .succeeds();
    write("app/main.tf", calling("m", "github.com/acme/top"));
    packageDirectory("app").succeeds();
    assertThat(Zips.read(out()))
        .containsKey("configurations/app/.terraform/modules/m/mid/in/main.tf");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "git::https://contoso-platform-team@git.example.test/contoso-platform-team/infra/_git/net",
        "git::https://git.example.test:8443/net.git?ref=net@1.0",
        "git::ssh://git@git.example.test:2222/net.git?ref=net@1.0"
      })
  void aUserNameThatThePathRepeatsOrAPortIsNoSecret(String source) {
    assertThatCode(() -> ModuleSourceParser.refuseSecrets(source)).doesNotThrowAnyException();
  }

  @Test
  void anArchiveThatFailsItsOwnCrcIsRefused() throws IOException {
    write("../tree/top/main.tf", MODULE);
    byte[] tarball = tar("-czf");
    tarball[tarball.length - 8] ^= 1;
    byte[] zip = Zips.of(Zips.file("main.tf", MODULE));
    zip[new String(zip, ISO_8859_1).indexOf("PK\1\2") + 16] ^= 1;
    server.files().putAll(Map.of("/m.tgz", tarball, "/m.zip", zip));
    for (String path : List.of("/m.tgz", "/m.zip")) {
      write("app/main.tf", calling("m", server.url(path)));
      packageDirectory("app").fails("archive cannot be unpacked", "CRC");
    }
  }

  @Test
  void aWarmBuildFollowsAPointerToAnotherSubdirectoryOfTheSameCommit() throws IOException {
    commit("net", "v0", "a/main.tf", MODULE);
    commit("net", "v1", "b/main.tf", MODULE);
    write("app/main.tf", calling("m", server.url("/pointer")));
    for (String subdirectory : List.of("a", "b")) {
      server.behave();
      server.on(
          "/pointer",
          exchange ->
              TestServer.reply(
                  exchange, 200, "", "X-Terraform-Get", "github.com/acme/net//" + subdirectory));
      packageDirectory("app").succeeds();
      assertThat(Zips.text(out(), "configurations/app/.terraform/modules/modules.json"))
          .contains(".terraform/modules/m/" + subdirectory);
    }
  }

  @Test
  void offlineALocalRepositoryCannotFetchARemoteSubmodule() throws IOException {
    String commit =
        commit(
            "top",
            "v1",
            ".gitmodules",
            "[submodule \"in\"]\npath = in\nurl = " + server.url("/in.git") + "\n");
    run(
            root.resolve("repos/top.git"),
            "sh",
            "-ec",
            "git update-index --add --cacheinfo 160000,$0,in; git commit -m in",
            commit)
        .succeeds();
    write("app/main.tf", calling("m", "git::file://" + root + "/repos/top.git"));
    packageDirectory("app", "-offline").fails("git submodule failed");
    assertThat(server.requests(".*")).isEmpty();
  }
}
