package dev.tfbundle.support.zip;

/** The signatures and sizes of the records that end a zip. */
public final class ZipEndRecords {
  public static final int RECORD = 0x06054b50;
  public static final int RECORD_SIZE = 22;
  public static final int ZIP64_LOCATOR = 0x07064b50;
  public static final int ZIP64_LOCATOR_SIZE = 20;
  static final int ZIP64_RECORD = 0x06064b50;
  public static final int ZIP64_RECORD_SIZE = 56;

  private ZipEndRecords() {}
}
