package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class OmittedOutputTest extends ModuleWorkspace {
  @Test
  void whatWasLeftOutIsShownUntilABundleServesIt() throws IOException {
    registry.publish("acme/one", "1.0.0");
    write("infra/good/main.tf", requiring("one", "1.0.0"));
    write("infra/bad/main.tf", calling("gone", "./missing"));
    assertThat(packageDirectory("infra", "-keep-going").succeeds().out())
        .containsPattern("LEFT OUT \\(1\\) +WHY\nbad .*missing");
    assertThat(bundle("inspect", "out.zip").succeeds().out())
        .containsPattern("LEFT OUT +WHY\nbad .*missing");
    assertThat(bundle("verify", "out.zip").succeeds().out())
        .containsSubsequence("Not proved", "1 root module that the build left out: bad.");
    assertThat(omitted("plan", "-json", "-keep-going", "infra")).containsExactly("bad");
    bundle("install", "out.zip", "site").succeeds();
    assertThat(omitted("inspect", "-json", "site")).containsExactly("bad");

    write("infra/bad/missing/main.tf", "");
    packageDirectory("infra").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    assertThat(read("site/bundle.json")).doesNotContain("omitted");
  }

  private List<String> omitted(String... arguments) {
    return bundle(arguments)
        .succeeds()
        .json()
        .get("omitted")
        .list(each -> each.get("name").string());
  }
}
