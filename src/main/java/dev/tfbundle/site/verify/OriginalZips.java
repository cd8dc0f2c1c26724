package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.format.storage.ZipFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipScan;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Gives back each package's zip as its publisher made it. */
public record OriginalZips(CheckedFiles checked) {
  /** Work on a zip's bytes, and on what is already known of its entries. */
  public interface Use<T> {
    T apply(Bytes zip, Map<Long, ZipScan.Content> known) throws IOException;
  }

  /** An extracted folder no longer has the compressed bytes that the publisher signed. */
  public boolean canGive(PackageRecord record) {
    return record.placement().layout() == Layout.PACKED
        || record.proofs().containsKey(Proof.ZIP)
        || checked.files() instanceof ZipFiles;
  }

  public <T> T with(PackageRecord record, Use<T> use) throws IOException {
    Placement placement = record.placement();
    String whole =
        placement.layout() == Layout.PACKED
            ? placement.pathOf(record.id().zipName())
            : record.proofs().get(Proof.ZIP);
    if (whole != null) {
      return checked.files().withRandomAccess(whole, zip -> use.apply(zip, Map.of()));
    }
    String framePath = record.proofs().get(Proof.FRAME);
    if (framePath == null || !(checked.files() instanceof ZipFiles bundle)) {
      throw new Failure(
          "Its publisher's zip cannot be rebuilt from here. That needs the bundle zip as it was"
              + " written.");
    }
    Map<Long, ZipScan.Content> known = new HashMap<>();
    return bundle.withRandomAccess(
        framePath,
        frame ->
            use.apply(
                ZipFrame.rebuild(
                    frame,
                    cut -> {
                      String path = placement.pathOf(cut.file());
                      Bytes data = bundle.rawData(path);
                      known.put(
                          cut.offset(),
                          new ZipScan.Content(
                              bundle.member(path).deflated(), data.size(), checked.digest(path)));
                      return data;
                    }),
                known));
  }
}
