package dev.tfbundle.terraform.hcl.parsing;

import static java.util.Objects.requireNonNull;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Collects the elements of a body or a list as they are parsed. A tree takes some twenty times the
 * memory of its text, so in a large file only each element's place is kept, and it is parsed again
 * whenever it is asked for.
 */
final class ElementCollector<T> {
  /**
   * Longer elements are kept, so that none is scanned over and over. Their own lists are places.
   */
  private static final int LONGEST_REREAD = 4096;

  /** Parses the element between two offsets, where it has been found to be sound. */
  interface Reader<T> {
    T read(int start, int end);
  }

  private final @Nullable Reader<T> reader;
  private final List<T> kept = new ArrayList<>();

  /**
   * A start and an end for each element. A negative start is the complement of an index in kept.
   */
  private int[] spans = {};

  private int size;

  /** Without a reader every element is kept. */
  ElementCollector(@Nullable Reader<T> reader) {
    this.reader = reader;
  }

  void add(T element, int start, int end) {
    if (reader == null) {
      kept.add(element);
      return;
    }
    if (2 * size == spans.length) {
      spans = Arrays.copyOf(spans, 2 * (size + size / 2 + 2));
    }
    boolean keeps = end - start > LONGEST_REREAD;
    spans[2 * size] = keeps ? ~kept.size() : start;
    spans[2 * size + 1] = end;
    size++;
    if (keeps) {
      kept.add(element);
    }
  }

  List<T> list() {
    return reader == null ? kept : new View<>(size, this::get);
  }

  /** The elements as something else, of which no more is kept than of them. */
  <R> List<R> list(Function<T, R> convert) {
    return reader == null
        ? kept.stream().map(convert).toList()
        : new View<>(size, index -> convert.apply(get(index)));
  }

  private T get(int index) {
    int start = spans[2 * index];
    return start < 0 ? kept.get(~start) : requireNonNull(reader).read(start, spans[2 * index + 1]);
  }

  private static final class View<T> extends AbstractList<T> implements RandomAccess {
    private final int size;
    private final IntFunction<T> element;

    View(int size, IntFunction<T> element) {
      this.size = size;
      this.element = element;
    }

    @Override
    public T get(int index) {
      return element.apply(Objects.checkIndex(index, size));
    }

    @Override
    public int size() {
      return size;
    }
  }
}
