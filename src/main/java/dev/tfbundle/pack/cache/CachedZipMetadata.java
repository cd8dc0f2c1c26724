package dev.tfbundle.pack.cache;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.ZipScanResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What is kept beside a cached zip: its label, and its entries' hashes to spare inflating it. */
final class CachedZipMetadata {
  private CachedZipMetadata() {}

  static Map<String, Object> of(String label, ZipScanResult scan) {
    List<Object> entries = new ArrayList<>();
    for (Map.Entry<Long, ZipScanResult.Content> entry : scan.contents().entrySet()) {
      ZipScanResult.Content content = entry.getValue();
      ContentDigest digest = content.digest();
      entries.add(
          JsonWriter.object(
              "offset",
              entry.getKey(),
              "deflated",
              content.deflated(),
              "data_size",
              content.dataSize(),
              "size",
              digest.size(),
              "crc",
              digest.crc(),
              "sha256",
              digest.sha256()));
    }
    return JsonWriter.object("label", label, "entries", entries);
  }

  static String label(Json notes) {
    return notes.get("label").string();
  }

  static Map<Long, ZipScanResult.Content> contents(Json notes) {
    Map<Long, ZipScanResult.Content> contents = new HashMap<>();
    for (Json entry : notes.get("entries").list()) {
      ContentDigest digest =
          new ContentDigest(
              entry.get("size").number(),
              entry.get("crc").number(),
              new Sha256(entry.get("sha256").string()));
      contents.put(
          entry.get("offset").number(),
          new ZipScanResult.Content(
              entry.get("deflated").isTrue(), entry.get("data_size").number(), digest));
    }
    return contents;
  }
}
