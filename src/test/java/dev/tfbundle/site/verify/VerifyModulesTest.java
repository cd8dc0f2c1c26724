package dev.tfbundle.site.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VerifyModulesTest extends ModuleWorkspace {
  private static final String COPY = "configurations/app/.terraform/modules/net/";
  private String commit;

  @BeforeEach
  void publish() throws IOException {
    Disk.setMode(write("../repos/net.git/run.sh", "true\n"), true);
    commit = commit("net", "v1", "main.tf", "# one\n");
    write("app/main.tf", calling("net", "github.com/acme/net?ref=v1"));
  }

  private ModulePackage module() {
    return BundleFiles.readManifest(out()).modules().stored().get(0);
  }

  /** Extracts the bundle afresh, changes it as a forger would, and verifies it. */
  private Outcome forged(UnaryOperator<String> manifest, Map<StoredModuleFile, byte[]> swaps)
      throws IOException {
    Disk.delete(work.resolve("x"));
    Path folder = Zips.extract(out(), work.resolve("x"));
    String json = manifest.apply(read("x/bundle.json"));
    for (Map.Entry<StoredModuleFile, byte[]> swap : swaps.entrySet()) {
      StoredModuleFile old = swap.getKey();
      StoredModuleFile next =
          new StoredModuleFile(old.kind(), Sha256.of(swap.getValue()), swap.getValue().length);
      Files.delete(folder.resolve(old.path()));
      write("x/" + next.path(), swap.getValue());
      json =
          json.replaceAll("(" + old.sha256() + "\",\\s+\"size\": )\\d+", "$1" + next.size())
              .replace(old.sha256().hex(), next.sha256().hex());
    }
    write("x/bundle.json", json);
    Files.delete(folder.resolve(Sha256SumsFile.NAME));
    write("x/" + Sha256SumsFile.NAME, Sha256SumsFile.render(snapshot(folder)));
    return bundle("verify", "x");
  }

  private static String flat(Outcome outcome) {
    return outcome.succeeds().out().replaceAll("\\s+", " ");
  }

  @Test
  void itSaysWhetherTheObjectsMatchTheFiles() throws IOException {
    packageDirectory("app").succeeds();
    assertThat(flat(bundle("verify", "out.zip")))
        .contains("git objects of 1 module hash to", "match those git objects exactly");
    commit("net", "v2", ".gitattributes", "*.tf text eol=crlf\n");
    write("app/main.tf", calling("net", "github.com/acme/net?ref=v2"));
    packageDirectory("app").succeeds();
    assertThat(flat(bundle("verify", "out.zip")))
        .contains("git objects of 1 module hash to", "differ from its git objects at \"main.tf\".")
        .doesNotContain("exactly");
  }

  @Test
  void mendedHashesHideNoChangeToAModule() throws IOException {
    packageDirectory("app", "-module-copies=false").succeeds();
    ModulePackage module = module();
    forged(json -> json, Map.of()).succeeds();
    forged(json -> json, Map.of(module.zip(), Zips.of(Zips.file("main.tf", "# evil\n"))))
        .fails("does not give the h1 hash");
    forged(json -> json, Map.of(module.zip(), Zips.of(Zips.file("../main.tf", ""))))
        .fails("climbs out");
    forged(json -> json, Map.of(module.zip(), Zips.of(Zips.file(".git/config", ""))))
        .fails("git's own data");
    forged(json -> json.replace("\"size\": " + module.zip().size(), "\"size\": 1"), Map.of())
        .fails("is not the size");
    forged(json -> json.replace(commit, "1".repeat(40)), Map.of())
        .fails("lacks the git commit", "does not lead to its commit");
    forged(json -> json.replace("\"address\": \"git::", "\"address\": \"git::x"), Map.of())
        .fails("lists no such module package");
    forged(json -> json.replace("\"module_copies\": false", "\"module_copies\": true"), Map.of())
        .fails("modules.json is missing");
    packageDirectory("app").succeeds();
    forged(
            json ->
                json.replace("\"name\": \"app\",", "\"name\": \"app\", \"module_copies\": false,"),
            Map.of())
        .fails(COPY + "main.tf is extra");
  }

  @Test
  void aSubmoduleMustBeTheOneThatTheTreeNames() throws IOException {
    String inner = commit("inner", "v1", "inner.tf", "# inner\n");
    write(
        "../home/.gitconfig", read("../home/.gitconfig") + "[protocol \"file\"]\nallow = always\n");
    run(
            root.resolve("repos/net.git"),
            "git",
            "submodule",
            "-q",
            "add",
            "https://github.com/acme/inner.git",
            "vendor/inner")
        .succeeds();
    commit("net", "v1", "main.tf", "# two\n");
    packageDirectory("app").succeeds();
    assertThat(flat(bundle("verify", "out.zip"))).contains("match those git objects exactly");
    forged(json -> json.replace(inner, commit), Map.of())
        .fails("has no submodule \"vendor/inner\" at " + commit);
  }

  @Test
  void aFoldersModesCountUnlessOnlyItsContentIsAsked() throws IOException {
    packageDirectory("app").succeeds();
    Path folder = Zips.extract(out(), work.resolve("x"));
    Disk.setMode(folder.resolve(COPY + "run.sh"), false);
    bundle("verify", "x")
        .fails(COPY + "run.sh is not executable", "into a new directory restores them");
    Disk.setMode(folder.resolve(COPY + "main.tf"), true);
    bundle("verify", "x").fails(COPY + "main.tf is executable, and should not be");
    try (BundleFiles files = BundleFiles.open(folder)) {
      assertThat(
              Verifier.verifyContent(
                      files,
                      new Verifier.Demands(Optional.empty(), false),
                      new SignatureVerifier(
                          trustedKeys,
                          new dev.tfbundle.cli.output.Console(
                              System.out,
                              System.err,
                              new Environment(variables, work, "Linux"),
                              0)))
                  .manifest()
                  .modules()
                  .stored())
          .hasSize(1);
    }
  }
}
