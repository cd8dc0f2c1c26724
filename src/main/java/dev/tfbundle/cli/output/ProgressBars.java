package dev.tfbundle.cli.output;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;

/** One line for each running download at the foot of a terminal. They leave nothing behind. */
public final class ProgressBars {
  private static final int MOST_LINES = 8;
  private static final long REDRAW_NANOS = 100_000_000;
  private static final int BAR_WIDTH = 16;
  private static final int SHORTEST_LABEL = 14;

  private final PrintStream terminal;
  private final int width;
  private final List<Bar> running = new ArrayList<>();
  private int linesDrawn;
  private long lastDrawn = System.nanoTime() - REDRAW_NANOS;
  private boolean hidden;

  ProgressBars(PrintStream terminal, int columns) {
    this.terminal = terminal;
    // A line that fills the last column wraps on some terminals, and then cannot be erased.
    this.width = Math.max(1, columns - 1);
  }

  Reporter.Transfer add(String label) {
    return add(new Bar(label, false));
  }

  Reporter.Transfer addSteps(String label) {
    return add(new Bar(label, true));
  }

  private synchronized Reporter.Transfer add(Bar bar) {
    running.add(bar);
    printAbove("");
    return bar;
  }

  synchronized void hide(boolean hide) {
    hidden = hide;
    printAbove("");
  }

  synchronized void printAbove(String text) {
    List<String> lines = new ArrayList<>();
    lastDrawn = System.nanoTime();
    if (!hidden) {
      running.stream()
          .limit(MOST_LINES)
          .forEach(
              bar ->
                  lines.add(
                      bar.countsSteps
                          ? stepsLine(bar.label, bar.bytes, bar.total, width)
                          : line(bar.label, bar.bytes, bar.total, bar.speed(lastDrawn), width)));
      if (running.size() > MOST_LINES) {
        lines.add(fit("and " + (running.size() - MOST_LINES) + " more", width));
      }
    }
    terminal.print(
        (linesDrawn == 0 ? "" : "\r\033[" + linesDrawn + "A\033[J")
            + text
            + lines.stream().map(line -> line + "\n").collect(joining()));
    terminal.flush();
    linesDrawn = lines.size();
  }

  private static String stepsLine(String label, long done, long total, int width) {
    return fit(total < 0 ? label : label + " " + bar(done, total) + done + "/" + total, width);
  }

  private static String bar(long done, long total) {
    int filled = total <= 0 ? 0 : (int) (BAR_WIDTH * Math.min(done, total) / total);
    return "[" + "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled) + "] ";
  }

  /** On a narrow terminal the bar goes first, then the total, then the speed. */
  public static String line(String label, long bytes, long total, long bytesPerSecond, int width) {
    String done = pad(MessageText.size(bytes), 8);
    String ofTotal = total < 0 ? " ".repeat(9) : "/" + fit(MessageText.size(total), 8);
    String speed = " " + pad(MessageText.size(bytesPerSecond) + "/s", 10);
    long seconds =
        total < 0 || bytesPerSecond == 0 ? -1 : Math.max(0, total - bytes) / bytesPerSecond;
    String left =
        " "
            + pad(
                seconds < 0 ? "" : (seconds < 100 ? seconds + "s" : seconds / 60 + "m") + " left",
                8);
    String bar = bar(bytes, total);
    String figures =
        List.of(
                bar + done + ofTotal + speed + left,
                done + ofTotal + speed + left,
                done + speed + left,
                done + left)
            .stream()
            .filter(
                choice ->
                    choice.length() + SHORTEST_LABEL * (choice.startsWith("[") ? 2 : 1) < width)
            .findFirst()
            .orElse(done);
    int room = Math.min(64, width - figures.length() - 1);
    return room < 1 ? fit(figures, width) : fit(label, room) + " " + figures;
  }

  // The end of a label tells packages apart; its start is only the registry's name.
  private static String fit(String text, int width) {
    if (text.length() <= width) {
      return text + " ".repeat(width - text.length());
    }
    String withoutPlatform = text.replaceFirst(" \\(\\w+\\)$", "");
    String kept =
        width < 2 * SHORTEST_LABEL && withoutPlatform.length() >= width ? withoutPlatform : text;
    return "~" + kept.substring(kept.length() - width + 1);
  }

  private static String pad(String text, int width) {
    return " ".repeat(Math.max(0, width - text.length())) + text;
  }

  private final class Bar implements Reporter.Transfer {
    private final String label;
    private final boolean countsSteps;
    private final long started = System.nanoTime();
    private long resumedAt = -1;
    private long bytes;
    private long total = -1;

    Bar(String label, boolean countsSteps) {
      this.countsSteps = countsSteps;
      this.label = label;
    }

    long speed(long now) {
      return resumedAt < 0
          ? 0
          : (long) (Math.max(0, bytes - resumedAt) * 1e9 / Math.max(1, now - started));
    }

    @Override
    public void progress(long newBytes, long newTotal) {
      synchronized (ProgressBars.this) {
        resumedAt = resumedAt < 0 ? newBytes : resumedAt;
        bytes = newBytes;
        total = newTotal;
        if (countsSteps || System.nanoTime() - lastDrawn > REDRAW_NANOS) {
          printAbove("");
        }
      }
    }

    @Override
    public void end(boolean complete) {
      synchronized (ProgressBars.this) {
        running.remove(this);
        printAbove("");
      }
    }
  }
}
