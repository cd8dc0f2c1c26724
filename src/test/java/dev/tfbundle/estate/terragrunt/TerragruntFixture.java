package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.hcl.Expr;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An estate in a directory of its own, and one downloaded package. */
abstract class TerragruntFixture {
  @TempDir Path root;
  final Map<String, String> variables = new HashMap<>();
  Path estate;
  java.nio.file.FileSystem download;

  @BeforeEach
  void open() throws IOException {
    root = root.toRealPath();
    estate = Files.createDirectory(root.resolve("estate"));
    download =
        java.nio.file.FileSystems.newFileSystem(
            root.resolve("package.zip"), Map.of("create", "true"));
  }

  @AfterEach
  void close() throws IOException {
    download.close();
  }

  void write(String path, String text) throws IOException {
    put(estate.resolve(path).normalize(), text);
  }

  void publish(String path, String text) throws IOException {
    put(download.getPath("/" + path), text);
  }

  private static void put(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  TerragruntReader reader() {
    return new TerragruntReader(
        estate,
        new Environment(variables, estate, "Linux"),
        source -> download.getPath(source.source().replaceFirst(".*//", "/")));
  }

  /** The unit live/app, with this configuration. */
  TerragruntUnit unit(String text) throws IOException {
    write("live/app/terragrunt.hcl", text);
    return reader().unit(estate.resolve("live/app"));
  }

  static String sourced(String expression) {
    return "terraform {\n source = " + expression + "\n}\n";
  }

  static String source(TerragruntUnit unit) {
    UnitSource source = unit.source().orElseThrow();
    if (source instanceof UnitSource.Remote remote) {
      return remote.source() + (remote.version() == null ? "" : " " + remote.version().text());
    }
    return source instanceof UnitSource.Directory local
        ? local.path().toString()
        : "unknown: " + ((UnitSource.Unknown) source).cause();
  }

  static String input(TerragruntUnit unit, String name) {
    Expr value = unit.input(name).orElseThrow();
    return value instanceof Expr.Unknown ? "unknown" : value.string(name);
  }
}
