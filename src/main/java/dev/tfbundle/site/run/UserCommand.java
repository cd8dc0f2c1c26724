package dev.tfbundle.site.run;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A command and its arguments, and what can be told from them. */
public record UserCommand(List<String> words) {
  private static final Pattern CHDIR = Pattern.compile("--?chdir=(.+)", Pattern.DOTALL);

  /** The tool, if the command is one of the two. */
  Optional<Tool> tool() {
    String name = words.get(0).replaceFirst(".*[/\\\\]", "");
    return Stream.of(Tool.values()).filter(tool -> tool.isExecutable(name)).findFirst();
  }

  /**
   * The tool that is the command, or those that start a command in a script among its arguments.
   */
  List<Tool> mentionedTools() {
    return tool()
        .map(List::of)
        .orElseGet(() -> Stream.of(Tool.values()).filter(this::isRunByScript).toList());
  }

  private boolean isRunByScript(Tool tool) {
    return words.stream().anyMatch(Pattern.compile("(^|[;&|]\\s*)" + tool + " ").asPredicate());
  }

  /** Where the root module is, as far as can be told. */
  Path directory(Environment environment) {
    Path directory = environment.workingDirectory();
    // The flag counts only before the subcommand.
    for (int i = 1; i < words.size() && words.get(i).startsWith("-"); i++) {
      Matcher flag = CHDIR.matcher(words.get(i));
      if (flag.matches()) {
        return Disk.real(directory.resolve(flag.group(1)));
      }
    }
    return directory;
  }

  boolean upgrades() {
    return words.stream().anyMatch(word -> word.matches("--?upgrade(=true)?"));
  }

  /** The words with the program's full path first, since Java would search its own PATH. */
  List<String> resolved(Environment environment) {
    String name = words.get(0);
    Path program =
        ProgramSearch.find(name, environment)
            .orElseThrow(
                () ->
                    new Failure(
                        "Cannot run "
                            + MessageText.quote(name)
                            + ": "
                            + (ProgramSearch.isPath(name, environment)
                                ? "it is not an executable file."
                                : "it is neither a core of the bundle nor on PATH.")));
    return Stream.concat(Stream.of(program.toString()), words.stream().skip(1)).toList();
  }
}
