package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Gives back each package's zip as its publisher made it. */
public record PublisherZips(ChecksumVerifiedFiles checked) {
  /** Work on a zip's bytes, and on what is already known of its entries. */
  public interface Use<T> {
    T apply(RandomAccessBytes zip, Map<Long, ZipScanResult.Content> known) throws IOException;
  }

  /**
   * An extracted folder no longer has the compressed bytes that the publisher signed. A bundle zip
   * always should, so there a package that lacks its frame is a failure.
   */
  public boolean canGive(ManifestPackage record) {
    return wholeFile(record).isPresent() || checked.files() instanceof ZipBundleFiles;
  }

  /** The file that is the publisher's zip, unless that has to be rebuilt. */
  public static Optional<String> wholeFile(ManifestPackage record) {
    PackageLocation placement = record.placement();
    return placement.layout() == Layout.PACKED
        ? Optional.of(placement.pathOf(record.id().zipName()))
        : Optional.ofNullable(record.proofs().get(SignatureFileKind.ZIP));
  }

  public <T> T with(ManifestPackage record, Use<T> use) throws IOException {
    Optional<String> whole = wholeFile(record);
    if (whole.isPresent()) {
      return checked.files().withRandomAccess(whole.get(), zip -> use.apply(zip, Map.of()));
    }
    Map<Long, ZipScanResult.Content> known = new HashMap<>();
    RandomAccessBytes zip =
        rebuild(
            record,
            (cut, member) ->
                known.put(
                    cut.offset(),
                    new ZipScanResult.Content(
                        member.deflated(), member.dataSize(), checked.digest(member.name()))));
    return use.apply(zip, known);
  }

  /**
   * Joins the package's frame and its files' data. The bytes last as long as the bundle is open.
   */
  public RandomAccessBytes rebuild(ManifestPackage record) throws IOException {
    return rebuild(record, (cut, member) -> {});
  }

  private RandomAccessBytes rebuild(
      ManifestPackage record, BiConsumer<ZipFrame.Cut, ZipEntryInfo> onCut) throws IOException {
    String framePath = record.proofs().get(SignatureFileKind.FRAME);
    if (framePath == null || !(checked.files() instanceof ZipBundleFiles bundle)) {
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
