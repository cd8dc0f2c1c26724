package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Reads each file once. All are confidential, since any line may be text to be generated. */
final class ParsedFileCache {
  private static final int FILE_BYTES = 4 << 20;

  private final Environment environment;
  private final Map<Path, String> texts = new ConcurrentHashMap<>();
  private final Map<Path, Expr.Body> bodies = new ConcurrentHashMap<>();

  ParsedFileCache(Environment environment) {
    this.environment = environment;
  }

  String text(Path file) {
    return texts.computeIfAbsent(file, this::read);
  }

  Expr.Body body(Path file) {
    return bodies.computeIfAbsent(
        file, unused -> HclReader.parse(source(file), HclDialect.TERRAGRUNT));
  }

  SourceFile source(Path file) {
    return new SourceFile(name(file), text(file), true);
  }

  String name(Path file) {
    return file.getFileSystem().equals(environment.workingDirectory().getFileSystem())
        ? environment.display(file)
        : "(downloaded) " + file.toString().replaceFirst("^/", "");
  }

  private String read(Path file) {
    // A pipe or a device might never end.
    if (!Files.isRegularFile(file)) {
      throw new Failure("Cannot read " + name(file) + ": there is no such file.");
    }
    return TextDecoder.read(file, FILE_BYTES);
  }
}
