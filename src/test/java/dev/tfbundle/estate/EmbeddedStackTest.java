package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.BundleFiles;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class EmbeddedStackTest extends ModuleWorkspace {
  private static String block(String type, String source) {
    return type + " \"a\" {\n  source = \"" + source + "\"\n}\n";
  }

  @Test
  void aComponentIsAModuleEvenInTheFolderOfAStack() throws IOException {
    List.of("one", "two", "three").forEach(type -> registry.publish("acme/" + type, "1.0.0"));
    commit("gone", "v0", "main.tf", requiring("three", "1.0.0"));
    commit("gone", "v1", "a.tfcomponent.hcl", block("component", "./"));
    write("live/inner/a.tfcomponent.hcl", block("component", "./"));
    write("live/inner/main.tf", requiring("one", "1.0.0"));
    write("live/main.tf", requiring("two", "1.0.0"));
    write(
        "live/a.tfcomponent.hcl",
        block("stack", "./inner")
            + block("component", "./")
            + "removed {\n  from = stack.b\n  source = \"github.com/acme/gone\"\n}\n");

    assertThat(packageDirectory("live", "-json").packages())
        .containsExactlyInAnyOrder("one 1.0.0", "two 1.0.0", "three 1.0.0");
    assertThat(BundleFiles.readManifest(out()).configurations().get(0).modules())
        .map(ResolvedModuleCall::key)
        .containsExactly("a", "removed-2", "removed-2.a", "stack-a", "stack-a.a");
  }
}
