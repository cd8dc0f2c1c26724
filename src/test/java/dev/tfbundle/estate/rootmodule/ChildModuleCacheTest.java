package dev.tfbundle.estate.rootmodule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.estate.code.ChildModuleCache;
import dev.tfbundle.estate.code.ModuleRequirements;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.GitBackend;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class ChildModuleCacheTest extends ModuleWorkspace {
  private static final Core CORE = new Core(Tool.TERRAFORM, null);
  private static final String NEEDS =
      """
      terraform {
        required_version = ">= 1.0"
        required_providers {
          aws = { version = "~> 5.0" }
        }
      }
      """;
  private final ChildModuleCache children = new ChildModuleCache();

  @Test
  void parsesAModuleOnceAndNamesItAfterEachCall() throws IOException {
    write("m/versions.tf", NEEDS);
    write(
        "m/main.tf", "resource \"null_resource\" \"a\" {}\nresource \"null_resource\" \"b\" {}\n");
    for (String name : List.of("one", "two", "three", "two")) {
      ModuleRequirements config = children.of(CORE, work.resolve("m"), name);
      assertThat(
              config.providers().values().stream()
                  .flatMap(List::stream)
                  .map(need -> need.at().toString()))
          .containsExactly(name + "/versions.tf:4:13", name + "/main.tf:1:10");
      assertThat(config.coreDemands().get(0).constraint().at().error("Here."))
          .hasMessageContaining(name + "/versions.tf:2:3")
          .hasMessageContaining("required_version");
    }
    assertThat(children.parsed()).isEqualTo(1);
  }

  @Test
  void namesCallsAndFaultsAfterEachCall() throws IOException {
    write("caller/main.tf", calling("inner", "./inner"));
    write("broken/main.tf", "module {");
    for (String name : List.of("one", "two", "one")) {
      assertThat(children.of(CORE, work.resolve("caller"), name).calls().get(0).at().toString())
          .startsWith(name + "/main.tf:1:");
      assertThatThrownBy(() -> children.of(CORE, work.resolve("broken"), name))
          .hasMessageStartingWith(name + "/main.tf:1:");
    }
  }

  @Test
  void asksARepositoryOnceHoweverManyRootModulesCallIt() throws IOException {
    commit("net", "v1", "main.tf", "variable \"a\" {}\n");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    for (int i = 0; i < 12; i++) {
      write(
          "estate/r" + i + "/main.tf",
          calling("call" + i, "git::" + server.url("/git/net.git?ref=v1")));
    }
    packageDirectory("estate").succeeds();
    // Once to list the refs, and once to fetch.
    assertThat(server.requests("/git/.*/info/refs")).hasSize(2);
    byte[] cold = Files.readAllBytes(out());
    server.forgetRequests();
    packageDirectory("estate").succeeds();
    assertThat(server.requests("/git/.*/info/refs")).hasSize(1);
    assertThat(out()).hasBinaryContent(cold);
  }
}
