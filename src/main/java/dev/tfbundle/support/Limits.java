package dev.tfbundle.support;

/** The sizes past which input is refused. docs/reference/limits.md lists them for users. */
public final class Limits {
  public static final int DOCUMENT_BYTES = 32 << 20;

  /** A bundle's own SHA256SUMS, which has a line for each file of each copy of a module. */
  public static final int FILE_LIST_BYTES = 512 << 20;

  public static final int NESTING = 200;
  public static final int EVALUATION_DEPTH = 400;
  public static final int EVALUATION_STEPS = 2_000_000;
  public static final int COMPUTED_CHARACTERS = 4_000_000;
  public static final int NUMBER_DIGITS = 300;
  public static final int RANGE_ITEMS = 1024;
  public static final int REGEX_SIZE = 10_000;
  public static final int SIGNING_FILE_BYTES = 1 << 20;
  public static final long ZIPPED_BYTES = 4L << 30;
  public static final long UNPACKED_BYTES = 16L << 30;
  public static final int PACKAGE_ENTRIES = 100_000;
  public static final int MODULE_DEPTH = 32;

  private Limits() {}

  public static Failure exceeded(String what, long limitBytes) {
    String limit =
        limitBytes >= 1L << 30 ? (limitBytes >> 30) + " GiB" : (limitBytes >> 20) + " MiB";
    return new Failure(what + " is larger than the limit of " + limit + ".");
  }

  public static Failure tooManyEntries() {
    return new Failure("The package has more than the limit of 100,000 entries.");
  }
}
