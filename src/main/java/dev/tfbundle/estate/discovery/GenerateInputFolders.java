package dev.tfbundle.estate.discovery;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.regex.Pattern;

/**
 * Finds the folders that hold text for Terragrunt's {@code generate} blocks, where evaluating the
 * units cannot: a block that is disabled reads nothing, and a template may have no unit yet.
 */
final class GenerateInputFolders {
  private GenerateInputFolders() {}

  /**
   * Whether an HCL file beside the folder names it, and passes one of its files to {@code file()}.
   */
  static boolean isNamedBeside(Path folder, Collection<String> codeFiles) {
    Pattern named = Pattern.compile("[\"/]" + Pattern.quote(Disk.name(folder)) + "[\"/]");
    Pattern read =
        Pattern.compile(
            "file\\(\\s*\"[^\"\\n]{0,200}/(?:"
                + codeFiles.stream().map(Pattern::quote).collect(joining("|"))
                + ")\"");
    return Disk.children(Disk.parent(folder)).stream()
        .filter(file -> Disk.name(file).endsWith(".hcl") && Files.isRegularFile(file))
        .map(file -> TextDecoder.read(file, Limits.DOCUMENT_BYTES))
        .anyMatch(text -> named.matcher(text).find() && read.matcher(text).find());
  }
}
