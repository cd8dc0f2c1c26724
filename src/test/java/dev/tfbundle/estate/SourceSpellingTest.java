package dev.tfbundle.estate;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceSpellingTest extends ModuleWorkspace {
  private static final String MODULE = "output \"x\" { value = 1 }\n";
  private static final List<String> SUBDIRECTORIES =
      List.of(
          "",
          "",
          "//",
          "//.",
          "//./",
          "//sub",
          "//sub/",
          "///sub",
          "///",
          "//sub/..",
          "//./sub//in",
          "//a b",
          "//a%20b",
          "//a(b)",
          "//s*");

  private void gitConfig(String more) throws IOException {
    write("../home/.gitconfig", read("../home/.gitconfig") + more);
  }

  private void program(String name, String script) throws IOException {
    Disk.setMode(write("../bin/" + name, "#!/bin/sh\n" + script + "\n"), true);
    variables.put("PATH", root.resolve("bin") + ":" + System.getenv("PATH"));
  }

  private void initialisesOffline(Tool tool) throws IOException {
    goOffline();
    assertThat(initFromBundle(tool, "app", "app").succeeds().out()).doesNotContain("Downloading");
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> generatedSources(Tool tool) {
    Random random = new Random(11);
    List<String> sources = new ArrayList<>();
    for (int i = 0; i < 120; i++) {
      String start =
          pick(
              random,
              List.of(
                  "git@git.example.test:",
                  "git::git@git.example.test:/",
                  "git::ssh://git@git.example.test:22/",
                  "git::https://git.example.test/",
                  "git::HTTPS://a@b.test@Git.example.test/",
                  "git::codecommit://",
                  "git::codecommit::us-east-1://me@",
                  "git::/srv/",
                  "github.com/",
                  "git::github.com/",
                  "bitbucket.org/"));
      // OpenTofu 1.6 asks Bitbucket's API about that shorthand, and splits GitHub's at a slash in
      // the query.
      boolean isLimited = tool == Tool.OPENTOFU && start.matches(".*(github.com|bitbucket.org)/");
      if (isLimited && start.startsWith("bitbucket")) {
        continue;
      }
      String name =
          pick(
              random,
              List.of(
                  "net",
                  "My Project",
                  "My%20Project",
                  "a(b)",
                  "a+b@c",
                  "a b[c]!",
                  "x~y'z",
                  "%c3%a9",
                  "a,b=c"));
      String query =
          pick(
              random,
              List.of(
                  "",
                  "?ref=v1",
                  "?z=a b&ref=v1&a",
                  "?ref=v%31&b=*~&a%20a=2&a%20a=1",
                  isLimited ? "" : "?ref=a/b"));
      sources.add(
          start
              + "acme/"
              + name
              + i
              + pick(random, List.of("", ".git"))
              + pick(random, SUBDIRECTORIES)
              + query);
    }
    sources.addAll(
        List.of(
            "github.com/acme/x/sub",
            "github.com/acme/y/sub//in",
            "github.com/acme/z/",
            "github.com/acme/w/sub//."));
    return sources;
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void generatedSourcesAreSpelledAndHandedToGitAsByTheRealTool(Tool tool) throws IOException {
    // This git clones anything at once, and leaves the URL that it was given in the clone.
    program(
        "git",
        """
        [ "$1" = clone ] || exit 0
        for each; do url=$to; to=$each; done
        mkdir -p "$to/sub/in" "$to/a b" "$to/a%20b" "$to/a(b)"
        printf %s "$url" > "$to/url"
        """);
    List<String> sources = generatedSources(tool);
    write(
        "app/main.tf",
        IntStream.range(0, sources.size())
            .mapToObj(i -> calling("m" + i, sources.get(i)))
            .collect(joining()));
    client(tool, "app", "get").succeeds();
    Map<String, ResolvedModuleCall> theirs =
        TerraformModulesJson.read(work.resolve("app").resolve(TerraformModulesJson.PATH));
    for (int i = 0; i < sources.size(); i++) {
      ModuleSource.Remote ours =
          (ModuleSource.Remote) ModuleSourceParser.parse(sources.get(i), tool);
      ResolvedModuleCall record = Objects.requireNonNull(theirs.get("m" + i));
      String directory = ResolvedModuleCall.packageDirectory("m" + i);
      assertThat(
              List.of(
                  ours.toString(),
                  RelativePaths.clean(directory + "/" + ours.subdirectory().replace("s*", "sub")),
                  ours.urlWithout("ref", "depth", "sshkey")))
          .as("%s", sources.get(i))
          .containsExactly(record.source(), record.directory(), read("app/" + directory + "/url"));
    }
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void oddSpellingsInitialiseOffline(Tool tool) throws IOException {
    commit("net", "v0", "sub/main.tf", MODULE);
    commit("net", "v1", "main.tf", MODULE);
    gitConfig(
        "insteadOf = ssh://git@git.example.test/v3/My%20Project/\n"
            + "insteadOf = https://firstname.lastname.ext@git.example.test/\n");
    publishModuleZip(
        "vpc", "1.0.0", Zips.file("main.tf", MODULE), Zips.file("sub/main.tf", MODULE));
    List<String> sources =
        List.of(
            "git@git.example.test:v3/My Project/net.git?ref=v1",
            "git::https://github.com/acme/net.git//.?ref=v1",
            "github.com/acme/net///sub",
            "git::https://firstname.lastname.ext@git.example.test/net.git",
            "acme/vpc/aws//.",
            "acme/vpc/aws//",
            "acme/vpc/aws///sub/",
            "acme/vpc/aws//sub/..",
            server.url("/modules/vpc-1.0.0.zip//./?"));
    write(
        "app/main.tf",
        IntStream.range(0, sources.size())
            .mapToObj(i -> calling("m" + i, sources.get(i)))
            .collect(joining()));
    client(tool, "app", "get").succeeds();
    Map<String, ResolvedModuleCall> theirs =
        TerraformModulesJson.read(work.resolve("app").resolve(TerraformModulesJson.PATH));
    Disk.delete(work.resolve("app/.terraform"));
    packageDirectory("app", "-tool=" + tool).succeeds();
    initialisesOffline(tool);
    assertThat(
            TerraformModulesJson.read(
                root.resolve("extracted/configurations/app").resolve(TerraformModulesJson.PATH)))
        .containsExactlyInAnyOrderEntriesOf(theirs);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          git@h.test:My Project/r.git?ref=v1 | git::ssh://git@h.test/My Project/r.git?ref=v1 | true
          git::https://h.test/r.git//.?ref=v1 | git::https://h.test/r.git?ref=v1 | true
          acme/vpc/aws///sub | registry.terraform.io/acme/vpc/aws//sub | true
          git@h.test:My%20Project/r.git | git::ssh://git@h.test/My%20Project/r.git | false
          """)
  void theFormerSpellingCountsInABundleButNotWhenInstalled(
      String text, String recorded, boolean isSame) throws IOException {
    write("app/main.tf", calling("m", text));
    ModuleSource source = ModuleSourceParser.parse(text, Tool.TERRAFORM);
    ModuleCall call =
        new ModuleCall(
            "m",
            HclReader.parse(
                    SourceFile.read(work.resolve("app/main.tf"), "main.tf"), HclDialect.TERRAFORM)
                .named("module")
                .get(0)
                .at(),
            source,
            source.toString(),
            new LooseConstraints("", true));
    assertThat(
            call.isMetBy(
                new ResolvedModuleCall("m", recorded, null, "m", null, "h1:x", new TreeMap<>())))
        .isEqualTo(isSame);
    assertThat(
            call.isMetBy(
                new ResolvedModuleCall("m", recorded, null, "m", null, null, new TreeMap<>())))
        .isFalse();
  }

  private void installRemoteHelper() throws IOException {
    commit("net", "v1", "main.tf", MODULE);
    program(
        "git-remote-codecommit",
        """
        echo "$2" >> "$HOME/asked"
        read -r capabilities; printf 'connect\\n\\n'
        read -r connect; echo
        unset GIT_DIR
        exec git upload-pack "$HOME/../repos/net.git"
        """);
  }

  @Test
  void ownCodeMayNameARemoteHelper() throws IOException {
    installRemoteHelper();
    write("app/main.tf", calling("a", "git::codecommit://net?ref=main") + calling("b", "./b"));
    write("app/b/main.tf", calling("c", "git::codecommit::us-east-1://net?ref=v1"));
    packageDirectory("app").succeeds();
    assertThat(read("../home/asked").lines()).containsOnly("codecommit://net", "us-east-1://net");
    initialisesOffline(Tool.TERRAFORM);
  }

  @ParameterizedTest
  @ValueSource(strings = {"git::codecommit://net", "git::codecommit::us-east-1://net"})
  void aDownloadedModuleOrARegistryMayNot(String source) throws IOException {
    installRemoteHelper();
    publishModuleZip(
        "calls",
        "1.0.0",
        Zips.file("main.tf", calling("in", "./in")),
        Zips.file("in/main.tf", calling("m", source)));
    publishModule("points", "1.0.0", source);
    for (String name : List.of("calls", "points")) {
      write("app/main.tf", calling("m", "acme/" + name + "/aws"));
      packageDirectory("app").fails("remote helper", "may not");
    }
    assertThat(root.resolve("home/asked")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ext::x",
        "git::ext::x",
        "git::EXT::x",
        "git::ext://x",
        "git::fd::3",
        "git::Fd://3",
        "git::git::ext::x",
        "git::gcrypt::ext::x",
        "git::https::x",
        "git::codecommit::-x",
        "codecommit://net"
      })
  void extAndFdStayRefused(String source) {
    assertThatThrownBy(() -> ModuleSourceParser.parse(source, Tool.TERRAFORM))
        .isInstanceOf(Failure.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "firstname.lastname.ext",
        "Ronald.McDonald2-EXT",
        "svc_terraform_modules_01",
        "first.last%40example.test"
      })
  void wordsAreAUserName(String user) {
    assertThatCode(
            () -> ModuleSourceParser.refuseSecrets("git::https://" + user + "@h.test/net.git"))
        .doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ghp_n0tAr3alT0k3nn0tAr3al",
        "glpat-not-a-real-token",
        "github_pat_not_a_real_one",
        "0123456789abcdef0123456789abcdef01234567",
        "notarealtokennotarealtoken",
        "3f2b8c1e-9d4a-4e7b-a1c5-0b6d2e8f7a93",
        "eyJub3QiOjF9.eyJyZWFsIjowfQ.c2ln"
      })
  void tokensStayRefused(String user) {
    for (String start : List.of("git::https://", "git::HTTPS://", "git::hg::https://")) {
      assertThatThrownBy(() -> ModuleSourceParser.refuseSecrets(start + user + "@h.test/net.git"))
          .hasMessageContaining("holds a password, token or key");
    }
  }
}
