package dev.tfbundle.estate;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A workspace with git repositories, module archives and a module registry. */
public abstract class ModuleWorkspace extends Workspace {
  private final Map<String, List<Object>> moduleVersions = new HashMap<>();

  @BeforeEach
  public void redirectGitHosts() throws IOException {
    // The shorthands name public hosts, so git is told to read them from here.
    write(
        "../home/.gitconfig",
        "[user]\nname = Test\nemail = test@example.test\n[init]\ndefaultBranch = main\n[url \"file://%s/repos/\"]\ninsteadOf = https://github.com/acme/\ninsteadOf = ssh://git@git.example.test/acme/\n"
            .formatted(root));
  }

  /** Commits a file to github.com/acme/NAME, tags it, and returns the commit. */
  protected String commit(String name, String tag, String file, String text) throws IOException {
    write("../repos/" + name + ".git/" + file, text);
    return run(
            root.resolve("repos/" + name + ".git"),
            "sh",
            "-ec",
            "\"$0\" init -q; git add -A; git commit -qm change; git tag -fam tag \"$1\" >/dev/null;"
                + " git rev-parse HEAD",
            Programs.require("git"),
            tag)
        .succeeds()
        .out()
        .strip();
  }

  /** Publishes acme/NAME/aws in the registry, pointing at {@code location}. */
  protected void publishModule(String name, String version, String location) {
    List<Object> versions = moduleVersions.computeIfAbsent(name, unused -> new ArrayList<>());
    versions.add(Map.of("version", version));
    server
        .files()
        .put(
            "/v1/modules/acme/" + name + "/aws/versions",
            JsonWriter.compact(Map.of("modules", List.of(Map.of("versions", versions)))));
    server.on(
        "/v1/modules/acme/" + name + "/aws/" + version + "/download",
        exchange -> TestServer.reply(exchange, 204, "", "X-Terraform-Get", location));
  }

  protected void publishModuleZip(String name, String version, Zips.Part... files) {
    String path = "/modules/" + name + "-" + version + ".zip";
    server.files().put(path, Zips.of(files));
    publishModule(name, version, path);
  }

  protected static String calling(String name, String source) {
    return "module \"%s\" {\n  source = \"%s\"\n}\n".formatted(name, source);
  }

  protected static String calling(String name, String source, String version) {
    return "module \"%s\" {\n  source = \"%s\"\n  version = \"%s\"\n}\n"
        .formatted(name, source, version);
  }

  /** Runs {@code bundle package DIR} into out.zip. */
  protected Outcome packageDirectory(String directory, String... flags) {
    return bundle(
        connected(
            "package",
            Stream.concat(Stream.of("-output=out.zip", directory), Stream.of(flags))
                .toArray(String[]::new)));
  }

  /** Ends every server and repository, so that init has only the bundle. */
  protected void goOffline() throws IOException {
    server.close();
    Disk.delete(root.resolve("repos"));
  }

  /**
   * What the air-gapped side does: extract, copy a configuration's folder over it, activate, init.
   */
  protected Outcome initFromBundle(Tool tool, String directory, String name) throws IOException {
    Zips.extract(out(), root.resolve("extracted"));
    return run(
        work.resolve(directory),
        "sh",
        "-ec",
        "cp -R \"$1/configurations/$2/.\" .; . \"$1/activate.sh\"; \"$0\" init -no-color"
            + " -lockfile=readonly",
        Programs.require(tool),
        root.resolve("extracted").toString(),
        name);
  }
}
