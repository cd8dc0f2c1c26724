package dev.tfbundle.cli.output;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * All output. Every line of text is cleared of secrets and of anything that a terminal would act
 * on.
 */
public final class Console implements Reporter {
  private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");
  private static final String RED = "\033[1;31m";
  private static final String YELLOW = "\033[1;33m";

  private static final int STEPS_SHOWN = 5;

  private final PrintStream out;
  private final PrintStream err;
  private final boolean tracing;
  private final @Nullable ProgressBars bars;
  private final Set<String> warned = new HashSet<>();
  private final int width;
  private @Nullable WarningGroups held;
  private @Nullable StringBuilder postponed;
  private int steps;
  private boolean colour;
  private boolean silent;

  /** {@code columns} is the width of the terminal on stderr, or 0 if it is not one. */
  public Console(PrintStream out, PrintStream err, Environment environment, int columns) {
    this(out, err, environment, columns, columns);
  }

  /** {@code width} is the same for stdout. */
  public Console(
      PrintStream out, PrintStream err, Environment environment, int columns, int width) {
    this.width =
        width > 0
            ? width
            : environment
                .get("COLUMNS")
                .filter(text -> text.matches("[0-9]{1,4}"))
                .map(Integer::parseInt)
                .orElse(0);
    this.out = out;
    this.err = err;
    boolean terminal = columns > 0 && !environment.get("TERM").equals(Optional.of("dumb"));
    this.tracing =
        environment.get("TF_LOG").filter(level -> !level.equalsIgnoreCase("off")).isPresent();
    this.bars = terminal ? new ProgressBars(err, columns) : null;
    this.colour = terminal && environment.get("NO_COLOR").isEmpty();
  }

  public static String printable(String line) {
    return UNPRINTABLE
        .matcher(SecretMasker.scrub(line))
        .replaceAll(match -> "\\\\u" + HexFormat.of().toHexDigits(match.group().charAt(0)));
  }

  /** The columns that a line on stdout may fill, or {@code otherwise} if nothing limits it. */
  int widthOr(int otherwise) {
    return width > 0 ? width : otherwise;
  }

  /** Until {@link #endBrief}, warnings of a kind are held back and only the first steps show. */
  public synchronized void beginBrief() {
    held = new WarningGroups();
  }

  @Override
  public synchronized boolean isBrief() {
    return held != null;
  }

  public synchronized void endBrief() {
    if (held != null) {
      held.messages().forEach(this::warn);
    }
    held = null;
  }

  public synchronized void disableColour() {
    colour = false;
  }

  /** After Ctrl-C the workers fail as their files vanish, and those errors would only mislead. */
  public synchronized void suppressOutput() {
    silent = true;
    if (bars != null) {
      bars.hide(true);
    }
  }

  /** One line of the result, on stdout. */
  public void print(String line) {
    out.print(printable(line) + "\n");
  }

  public void printText(String text) {
    text.lines().forEach(this::print);
  }

  /**
   * Masking would corrupt a manifest, so the caller scrubs the members that hold messages or URLs.
   */
  public void printJson(Object value) {
    out.writeBytes(JsonWriter.pretty(value));
    out.print("\n");
  }

  /** Whether everything reached stdout. */
  public boolean flush() {
    return !out.checkError();
  }

  public void error(String message) {
    say("Error: ", RED, message);
  }

  public void stackTrace(Throwable error) {
    if (tracing) {
      StringWriter text = new StringWriter();
      error.printStackTrace(new PrintWriter(text));
      note(text.toString().replace("\t", ""));
    }
  }

  @Override
  public synchronized void warn(String message) {
    if (warned.add(message)) {
      say("Warning: ", YELLOW, message);
    }
  }

  @Override
  public synchronized void warn(String kind, String place, String message) {
    if (held == null) {
      warn(message);
    } else {
      held.add(kind, place, message);
    }
  }

  @Override
  public void progress(String message) {
    announce(message);
  }

  /** Returns whether the step was shown. */
  private synchronized boolean announce(String step) {
    steps++;
    if (held == null || tracing || steps <= STEPS_SHOWN) {
      note(step);
      return true;
    }
    if (steps == STEPS_SHOWN + 1) {
      note("Fetching the rest, without a line for each ...");
    }
    return false;
  }

  @Override
  public void note(String message) {
    say("", "", message);
  }

  @Override
  public void trace(String message) {
    if (tracing) {
      note("[trace] " + message);
    }
  }

  private synchronized void say(String label, String style, String message) {
    if (silent) {
      return;
    }
    // Later lines are indented, so that text from a server cannot pass for a message of ours.
    String text =
        (colour && !label.isEmpty() ? style + label + "\033[0m" : label)
            + message.lines().map(Console::printable).collect(joining("\n  "))
            + "\n";
    if (postponed != null) {
      postponed.append(text);
    } else {
      write(text);
    }
  }

  private void write(String text) {
    if (bars == null) {
      err.print(text);
    } else {
      bars.printAbove(text);
    }
  }

  @Override
  public <T> T yieldingTerminal(Supplier<T> program) {
    StringBuilder lines = new StringBuilder();
    postpone(lines);
    try {
      return program.get();
    } finally {
      resume(lines);
    }
  }

  private synchronized void postpone(StringBuilder lines) {
    postponed = lines;
    if (bars != null) {
      bars.hide(true);
    }
  }

  private synchronized void resume(StringBuilder lines) {
    postponed = null;
    if (!silent) {
      write(lines.toString());
      if (bars != null) {
        bars.hide(false);
      }
    }
  }

  @Override
  public Transfer transfer(String label) {
    return transfer("Download", label);
  }

  @Override
  public Transfer upload(String label) {
    return transfer("Upload", label);
  }

  @Override
  public Transfer steps(String label) {
    if (bars != null) {
      return bars.addSteps(label);
    }
    note(label + " ...");
    return Transfer.SILENT;
  }

  private Transfer transfer(String verb, String label) {
    if (bars != null) {
      return bars.add(printable(label));
    }
    if (!announce(verb + "ing " + label)) {
      return Transfer.SILENT;
    }
    return new Transfer() {
      private long size;

      @Override
      public void progress(long bytes, long total) {
        size = bytes;
      }

      @Override
      public void end(boolean complete) {
        if (complete) {
          note(verb + "ed " + label + ", " + MessageText.size(size));
        }
      }
    };
  }
}
