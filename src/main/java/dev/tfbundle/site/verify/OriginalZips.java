package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.ZipFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipMember;
import dev.tfbundle.support.zip.ZipScan;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Gives back each package's zip as its publisher made it. */
public record OriginalZips(CheckedFiles checked) {
  /** Work on a zip's bytes, and on what is already known of its entries. */
  public interface Use<T> {
    T apply(Bytes zip, Map<Long, ZipScan.Content> known) throws IOException;
  }

  /**
   * An extracted folder no longer has the compressed bytes that the publisher signed. A bundle zip
   * always should, so there a package that lacks its frame is a failure.
   */
  public boolean canGive(PackageRecord record) {
    return wholeFile(record).isPresent() || checked.files() instanceof ZipFiles;
  }

  /** The file that is the publisher's zip, unless that has to be rebuilt. */
  public static Optional<String> wholeFile(PackageRecord record) {
    PackageLocation placement = record.placement();
    return placement.layout() == Layout.PACKED
        ? Optional.of(placement.pathOf(record.id().zipName()))
        : Optional.ofNullable(record.proofs().get(SignatureFileKind.ZIP));
  }

  public <T> T with(PackageRecord record, Use<T> use) throws IOException {
    Optional<String> whole = wholeFile(record);
    if (whole.isPresent()) {
      return checked.files().withRandomAccess(whole.get(), zip -> use.apply(zip, Map.of()));
    }
    Map<Long, ZipScan.Content> known = new HashMap<>();
    Bytes zip =
        rebuild(
            record,
            (cut, member) ->
                known.put(
                    cut.offset(),
                    new ZipScan.Content(
                        member.deflated(), member.dataSize(), checked.digest(member.name()))));
    return use.apply(zip, known);
  }

  /**
   * Joins the package's frame and its files' data. The bytes last as long as the bundle is open.
   */
  public Bytes rebuild(PackageRecord record) throws IOException {
    return rebuild(record, (cut, member) -> {});
  }

  private Bytes rebuild(PackageRecord record, BiConsumer<ZipFrame.Cut, ZipMember> onCut)
      throws IOException {
    String framePath = record.proofs().get(SignatureFileKind.FRAME);
    if (framePath == null || !(checked.files() instanceof ZipFiles bundle)) {
      throw new Failure(
          "Its publisher's zip cannot be rebuilt from here. That needs the bundle zip as it was"
              + " written.");
    }
    return bundle.withRandomAccess(
        framePath,
        frame ->
            ZipFrame.rebuild(
                frame,
                cut -> {
                  String path = record.placement().pathOf(cut.file());
                  onCut.accept(cut, bundle.member(path));
                  return bundle.rawData(path);
                }));
  }
}
