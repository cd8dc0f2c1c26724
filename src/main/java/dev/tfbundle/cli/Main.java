package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.cli.commands.CommandContext;
import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.ShutdownHold;
import dev.tfbundle.terraform.trust.TrustedKeys;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.Locale;

/** The entry point. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    byte[] answer = PrebuiltHelp.find(arguments);
    if (answer != null) {
      System.out.write(answer, 0, answer.length);
      System.out.flush();
    } else {
      System.exit(run(arguments));
    }
  }

  private static int run(String[] arguments) {
    // Libraries fold case and format numbers by the default locale.
    Locale.setDefault(Locale.ROOT);
    JvmWarmUp.startFor(arguments);
    PrintStream out =
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), false, UTF_8);
    PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    // Java cannot tell which stream is a terminal, so the launcher says how wide each is.
    Console console =
        new Console(
            out,
            err,
            Environment.current(),
            Integer.getInteger("bundle.columns", 0),
            Integer.getInteger("bundle.width", 0));
    ShutdownHold.atTheEnd(console::suppressOutput);
    return Cli.run(
        arguments,
        new CommandContext(
            Environment.current(),
            console,
            TrustedKeys::pinned,
            System.getProperty("bundle.name", "bundle")));
  }
}
