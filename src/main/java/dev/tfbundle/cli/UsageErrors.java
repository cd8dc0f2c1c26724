package dev.tfbundle.cli;

import dev.tfbundle.support.MessageText;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Words picocli's errors, with a suggestion for a mistyped command or flag. */
final class UsageErrors {
  private UsageErrors() {}

  static List<String> describe(ParameterException error) {
    CommandLine command = error.getCommandLine();
    // A mistyped flag is the likelier cause of whatever else looks wrong.
    List<String> unmatched =
        error instanceof UnmatchedArgumentException unknown
            ? unknown.getUnmatched()
            : command.getUnmatchedArguments();
    if (unmatched.isEmpty()) {
      return List.of(Objects.requireNonNullElse(error.getMessage(), "Bad usage."));
    }
    String word = unmatched.get(0);
    if (word.startsWith("-")) {
      // The value is left out, since it may be a secret.
      String flag = word.replaceFirst("(?s)=.*", "");
      return List.of(
          "Unknown flag "
              + MessageText.quote(flag)
              + "."
              + MessageText.nearest(flag, command.getCommandSpec().optionsMap().keySet())
                  .map(near -> " Did you mean \"" + near + "\"?")
                  .orElse(""));
    }
    if (command.getSubcommands().isEmpty()) {
      return List.of("Unexpected argument " + MessageText.quote(word) + ".");
    }
    return List.of(
        "Unknown command "
            + MessageText.quote(word)
            + ". "
            + MessageText.suggest(word, command.getSubcommands().keySet()));
  }

  /** An unset shell variable must not come to mean any version, or the working directory. */
  static void refuseEmptyValues(CommandLine command) {
    for (ArgSpec argument : command.getParseResult().matchedArgs()) {
      if (argument.arity().max() > 0
          && argument.originalStringValues().stream().anyMatch(String::isBlank)) {
        String name =
            argument instanceof OptionSpec option ? option.longestName() : argument.paramLabel();
        throw new ParameterException(command, "The value of " + name + " is empty.");
      }
    }
  }
}
