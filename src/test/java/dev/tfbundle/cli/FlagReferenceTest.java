package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/**
 * docs/reference/flags.md is made from the commands. Run this with -Dbundle.update to make it
 * again.
 */
class FlagReferenceTest {
  private static final Path PAGE = Path.of("docs/reference/flags.md");
  private static final Set<String> COMMON = Set.of("-help", "-no-color", "-json");
  private static final String HEADING =
      """
      # Flags

      <!-- Made by: mvn test -Dtest=FlagReferenceTest -Dbundle.update -->

      Every command takes `-help` and `-no-color`, and all but `run` take `-json`.
      [Commands](commands.md) has exit statuses, variables and JSON.
      *Core* means the Terraform or OpenTofu binary.
      """;

  @Test
  void thePageListsTheFlagsThatTheProgramHas() throws IOException {
    StringBuilder page = new StringBuilder(HEADING);
    describeAll(Cli.commandLine(""), new HashMap<>(), page);
    if (System.getProperty("bundle.update") != null) {
      Files.writeString(PAGE, page);
    }
    assertThat(PAGE).as("run this test with -Dbundle.update").hasContent(page.toString());
  }

  private static void describeAll(
      CommandLine parent, Map<String, String> firstWithTable, StringBuilder page) {
    for (CommandLine command : parent.getSubcommands().values()) {
      CommandLine.Model.CommandSpec spec = command.getCommandSpec();
      if (command.getSubcommands().isEmpty()) {
        String table = table(spec);
        String same = firstWithTable.putIfAbsent(table, spec.qualifiedName());
        page.append(
                "\n## " + spec.qualifiedName() + "\n\n" + text(spec.usageMessage().description()))
            .append(
                same == null
                    ? "\n\n| Argument or flag | Meaning |\n|---|---|\n" + table
                    : " It takes the same as `" + same + "`.\n");
      }
      describeAll(command, firstWithTable, page);
    }
  }

  private static String table(CommandLine.Model.CommandSpec spec) {
    StringBuilder rows = new StringBuilder();
    spec.positionalParameters()
        .forEach(each -> rows.append(row(each.paramLabel(), each.description())));
    List<CommandLine.Model.OptionSpec> options = new ArrayList<>(spec.options());
    options.sort(Comparator.comparing(CommandLine.Model.OptionSpec::longestName));
    for (CommandLine.Model.OptionSpec option : options) {
      if (!option.hidden() && !COMMON.contains(option.longestName())) {
        String value = option.typeInfo().isBoolean() ? "" : "=" + option.paramLabel();
        rows.append(row(option.longestName() + value, option.description()));
      }
    }
    return rows.toString();
  }

  private static String row(String name, String[] description) {
    return "| `" + text(name) + "` | " + text(description).replace("*", "\\*") + " |\n";
  }

  private static String text(String... lines) {
    return String.join(" ", lines).replace("|", "\\|");
  }
}
