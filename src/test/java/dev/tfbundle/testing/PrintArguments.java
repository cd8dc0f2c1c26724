package dev.tfbundle.testing;

import java.util.stream.Stream;

/**
 * A command for {@code run} where there is no shell: it prints each argument on a line, and exits
 * with 7.
 */
public final class PrintArguments {
  private PrintArguments() {}

  public static void main(String[] arguments) {
    Stream.of(arguments).forEach(argument -> System.out.println("<" + argument + ">"));
    System.exit(7);
  }
}
