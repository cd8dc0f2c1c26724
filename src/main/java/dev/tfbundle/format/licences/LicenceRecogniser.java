package dev.tfbundle.format.licences;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TextDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a licence by the hash of all its words, so that one clause more or less makes it
 * unknown. Case, punctuation, layout and copyright lines do not count.
 */
final class LicenceRecogniser {
  private static final Pattern COPYRIGHT =
      Pattern.compile(
          "(?m)^[ \\t]*copyright[ \\t]*(?:\\(c\\)|©|\\d{4}|[\\[{<]|ibm corp\\.).{0,100}$");
  private static final String BUSL_TERMS =
      "the licensor hereby grants you the right to copy modify";

  /** Apache's is used with and without its appendix, and BUSL with and without its covenants. */
  private static final Map<String, String> IDS =
      Map.of(
          "e87dea5078ce2faaea46d3475af18d30a5c0ac0f09425b60b3e0c6569f72f8d2", "Apache-2.0",
          "f45538b138cf9aea39fa205de037a0bede8305e68281650e7ab809a8b3ebb2f0", "Apache-2.0",
          "a56fee4b2f66331ed54da4950ef9c9391453fd1490b4d8ea202bc29683bcbd30", "BSD-2-Clause",
          "85269a2ea20c36bb2f4e28d8113bf6382c5eb8a9f55cb3c93b66af45a3a9d316", "BUSL-1.1",
          "16018ded783a9e1edcca81aa51e119130d257c360d2cc8dd51f2cefe435f1e55", "BUSL-1.1",
          "3d522e40b21fe47f1c0b4ba98d2813c76a08e24b8869559e32371e837ae9fa78", "ISC",
          "0cf21bdfd1964a97a8615e128534845826afbc887edc95aa5c925cbf64386b5c", "MIT",
          "f82071285728ca3ec7685ee9bc4acdae0b8267142a4d20b8f1805eabedb4a98a", "MPL-2.0");

  private LicenceRecogniser() {}

  static @Nullable String spdxIdOf(byte[] file) {
    String words =
        COPYRIGHT
            .matcher(TextDecoder.decode(file).toLowerCase(Locale.ROOT))
            .replaceAll("")
            .replaceAll("[^\\p{L}\\p{N}]+", " ")
            .strip()
            .replace("https", "http")
            .replaceFirst("^(?:the )?mit license (?:mit )?", "");
    // Each licensor fills in BUSL's parameters, which stand above its terms.
    int terms = words.indexOf(BUSL_TERMS);
    if (terms > 0 && words.substring(0, terms).contains("business source license 1 1")) {
      words = words.substring(terms);
    }
    return IDS.get(Sha256.of(words).hex());
  }
}
