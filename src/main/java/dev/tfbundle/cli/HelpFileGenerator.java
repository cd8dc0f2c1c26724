package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.codegen.docgen.manpage.ManPageGenerator;

/** Run by the build: writes the help texts, shell completion and the sources of the man pages. */
public final class HelpFileGenerator {
  private HelpFileGenerator() {}

  /** Takes the directory of the compiled classes, and one for the other files. */
  public static void main(String[] arguments) throws IOException {
    CommandLine root = Cli.commandLine("");
    writeHelp(
        root,
        List.of(),
        Path.of(arguments[0], HelpFileGenerator.class.getPackageName().split("\\.", -1)));
    Path generated = Files.createDirectories(Path.of(arguments[1]));
    for (String name : List.of("bundle", "terraform-bundle")) {
      Disk.replace(
          generated.resolve("completion/" + name), AutoComplete.bash(name, root).getBytes(UTF_8));
    }
    ManPageGenerator.generateManPage(
        generated.resolve("man").toFile(), null, new boolean[0], true, root.getCommandSpec());
  }

  private static void writeHelp(CommandLine command, List<String> names, Path classes)
      throws IOException {
    Disk.replace(
        classes.resolve(PrebuiltHelp.resourceName(names)),
        Cli.usage(command).replace("\r\n", "\n").getBytes(UTF_8));
    for (Map.Entry<String, CommandLine> child : command.getSubcommands().entrySet()) {
      writeHelp(
          child.getValue(),
          Stream.concat(names.stream(), Stream.of(child.getKey())).toList(),
          classes);
    }
  }
}
