package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import okhttp3.HttpUrl;
import okhttp3.Response;
import okio.BufferedSource;
import okio.ByteString;
import okio.Okio;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/**
 * Tells an archive that a server compressed on the way from one that it only labels as compressed.
 */
final class TransferGzipDetector {
  private static final int SNIFFED_BYTES = 4096;
  private static final ByteString GZIP = ByteString.decodeHex("1f8b");
  // Zip, empty zip, gzip, xz, bzip2 and zstd.
  private static final List<ByteString> ARCHIVES =
      Stream.of("504b0304", "504b0506", "1f8b", "fd377a585a00", "425a68", "28b52ffd")
          .map(ByteString::decodeHex)
          .toList();

  private TransferGzipDetector() {}

  /** Object stores send any text that an uploader set, so only real compressions count. */
  static boolean isClaimed(Response response) {
    return label(response).matches("(?i).*\\b(gzip|deflate|br|zstd|compress)\\b.*");
  }

  private static String label(Response response) {
    return String.join(", ", response.headers("Content-Encoding"));
  }

  /**
   * Whether the file that was {@code asked} for is what remains once the whole body is gunzipped.
   */
  static boolean needsDecoding(HttpUrl asked, Response response) throws IOException {
    if (!isClaimed(response)) {
      return false;
    }
    HttpUrl url = response.request().url();
    ByteString start = response.peekBody(SNIFFED_BYTES).byteString();
    if (start.startsWith(GZIP)) {
      ByteString inner = gunzipStart(start);
      HttpResponse.refuseWebPage(url, inner, "the archive");
      // A bare tar inside is a .tar.gz under a label, unless a .tar was asked for.
      return isArchive(inner) || asked.encodedPath().matches(".*\\.(tar|zip)");
    }
    if (!isArchive(start) && !label(response).contains("gzip")) {
      throw new Failure(
          Urls.show(url)
              + " was sent with the Content-Encoding "
              + MessageText.quote(label(response))
              + ", which was not asked for and cannot be decoded. Have the server send the file as"
              + " it is.");
    }
    return false;
  }

  static BufferedSource decode(BufferedSource body) throws IOException {
    return Okio.buffer(
        Okio.source(
            GzipCompressorInputStream.builder()
                .setInputStream(body.inputStream())
                .setDecompressConcatenated(true)
                .get()));
  }

  private static boolean isArchive(ByteString start) {
    return ARCHIVES.stream().anyMatch(start::startsWith);
  }

  private static ByteString gunzipStart(ByteString start) {
    byte[] inner = new byte[HttpResponse.SNIFFED_BYTES];
    try (InputStream in =
        new GZIPInputStream(new ByteArrayInputStream(start.toByteArray()), SNIFFED_BYTES)) {
      return ByteString.of(inner, 0, Math.max(0, in.read(inner)));
    } catch (IOException damaged) {
      return ByteString.EMPTY;
    }
  }
}
