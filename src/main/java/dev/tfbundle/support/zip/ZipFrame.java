package dev.tfbundle.support.zip;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipException;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * A zip with its files' data cut out: headers, directory and whatever else lay between. With the
 * same data from a bundle it gives back the publisher's zip, byte for byte.
 */
public final class ZipFrame {
  private static final String MAGIC = "bundle-frame-1";

  /** A gap in the zip, and the file whose data fills it. */
  public record Cut(String file, long offset, long length) {}

  /** Gives a file's data as it lay in the zip. */
  public interface Filler {
    RandomAccessBytes data(Cut cut) throws IOException;
  }

  private ZipFrame() {}

  public static void write(RandomAccessBytes zip, Map<String, PackageZip.Entry> files, Path frame)
      throws IOException {
    List<Cut> cuts =
        files.entrySet().stream()
            .map(
                file ->
                    new Cut(
                        file.getKey(),
                        file.getValue().member().dataOffset(),
                        file.getValue().member().dataSize()))
            .sorted(Comparator.comparingLong(Cut::offset))
            .toList();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(FileOutput.open(frame)))) {
      out.writeUTF(MAGIC);
      out.writeInt(cuts.size());
      for (Cut cut : cuts) {
        out.writeUTF(cut.file);
        out.writeLong(cut.offset);
        out.writeLong(cut.length);
      }
      long position = 0;
      for (Cut cut : cuts) {
        zip.slice(position, cut.offset - position).stream().transferTo(out);
        position = cut.offset + cut.length;
      }
      zip.slice(position, zip.size() - position).stream().transferTo(out);
    }
  }

  /** Nothing here is trusted: the caller must check the result against a known hash. */
  public static RandomAccessBytes rebuild(RandomAccessBytes frame, Filler filler)
      throws IOException {
    BoundedInputStream counted =
        BoundedInputStream.builder().setInputStream(new BufferedInputStream(frame.stream())).get();
    DataInputStream in = new DataInputStream(counted);
    int count = in.readUTF().equals(MAGIC) ? in.readInt() : -1;
    if (count < 0 || count > Limits.PACKAGE_ENTRIES) {
      throw new ZipException("its frame is damaged");
    }
    List<Cut> cuts = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      cuts.add(new Cut(in.readUTF(), in.readLong(), in.readLong()));
    }
    List<RandomAccessBytes> parts = new ArrayList<>();
    long inFrame = counted.getCount();
    long inZip = 0;
    for (Cut cut : cuts) {
      RandomAccessBytes data = filler.data(cut);
      parts.addAll(List.of(frame.slice(inFrame, cut.offset - inZip), data));
      inFrame += cut.offset - inZip;
      inZip = cut.offset + data.size();
    }
    parts.add(frame.slice(inFrame, frame.size() - inFrame));
    return RandomAccessBytes.join(parts);
  }
}
