package dev.tfbundle.cli.output;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Rows of text in aligned columns. */
public final class Table {
  private static final int GAP = 2;

  private final List<List<String>> rows = new ArrayList<>();

  public Table(String... headings) {
    rows.add(List.of(headings));
  }

  public void row(Object... cells) {
    rows.add(Stream.of(cells).map(cell -> Console.printable(cell.toString())).toList());
  }

  public boolean isEmpty() {
    return rows.size() == 1;
  }

  public void print(Console console) {
    print(console, Integer.MAX_VALUE);
  }

  /** Cells wrap to fit the terminal, or {@code fallbackWidth} where there is none. */
  public void print(Console console, int fallbackWidth) {
    int[] widths = widths(console.widthOr(fallbackWidth));
    for (List<String> row : rows) {
      List<String> rest = new ArrayList<>(row);
      do {
        console.print(takeLine(rest, widths));
      } while (!String.join("", rest).isEmpty());
    }
  }

  /** The widest column gives way first. */
  private int[] widths(int room) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (int excess = IntStream.of(widths).sum() + GAP * (widths.length - 1) - room;
        excess > 0;
        excess--) {
      int widest = 0;
      for (int i = 1; i < widths.length; i++) {
        widest = widths[i] > widths[widest] ? i : widest;
      }
      widths[widest] = Math.max(1, widths[widest] - 1);
    }
    return widths;
  }

  /** Removes from each cell as much as fits on one line. */
  private static String takeLine(List<String> cells, int[] widths) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < widths.length; i++) {
      String cell = cells.get(i);
      int end = breakIn(cell, widths[i]);
      line.append(cell, 0, end).append(" ".repeat(widths[i] - end + GAP));
      cells.set(i, cell.substring(end).stripLeading());
    }
    return line.toString().stripTrailing();
  }

  private static int breakIn(String text, int width) {
    if (text.length() <= width) {
      return text.length();
    }
    for (char mark : new char[] {',', ' ', '/'}) {
      int end = text.lastIndexOf(mark, width - 1) + 1;
      if (end > width / 3) {
        return end;
      }
    }
    return width;
  }
}
