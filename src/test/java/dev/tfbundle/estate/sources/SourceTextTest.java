package dev.tfbundle.estate.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.hcl.EnvironmentValueTracker.Span;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In each source, the text between angle brackets came from the environment. */
class SourceTextTest {
  private static final String HEX = "9f86d081884c7d659a2feaa0c55ad015";

  private static String text(String marked) {
    return marked.replaceAll("[<>]", "");
  }

  private static List<Span> spans(String marked) {
    List<Span> spans = new ArrayList<>();
    for (int at = marked.indexOf('<'); at >= 0; at = marked.indexOf('<', at + 1)) {
      int start = at - 2 * spans.size();
      spans.add(new Span(start, start + marked.indexOf('>', at) - at - 1, "NAME"));
    }
    return spans;
  }

  @ParameterizedTest
  @CsvSource({
    "git::https://h/r.git?ref=<v1>, true",
    "git::https://h/r.git//sub?depth=1&ref=v<1>.<2>-rc&x=y, true",
    "<github.com/a/b?ref=v1>, false",
    "tfr:///a/b/c?version=<1.0.0>, true",
    "tfr:///a/b/c?ref=<1.0.0>, false",
    "git::https://h/r.git?version=<v1>, false",
    "git::https://h/<r>.git?ref=<v1>, false",
    "git::https://h/r.git//<sub>?ref=v1, false",
    "git::https://h/r.git?ref=v1&ref=<v2>, false",
    "git::https://h/r.git?ref=<v1&x=y>, false",
    "git::https://h/r.git?x=?ref=<v2>&ref=v1, false",
    "git::https://h/r.git?xref=<v1>, false",
    "git::https://h/r.git&ref=<v1>, false",
    "./r?ref=<v1>, false"
  })
  void downloadedCodeMayUseOnlyTheRefOrVersion(String marked, boolean allowed) {
    assertThat(CheckedModuleSource.isInRevision(text(marked), spans(marked))).isEqualTo(allowed);
  }

  @ParameterizedTest
  @CsvSource({
    "https://h/<HEX>/m.zip, true",
    "https://h/m.zip?code=<HEX>, true",
    "https://h/m-<HEX>.zip, true",
    "<https://h:8443/HEX/m.zip>, true",
    "https://<aB3dE5fG7hJ9kL1m>@h/m.zip, true",
    "git::https://h/r.git?ref=v1&code=<HEX>, true",
    "https://h/m.zip?checksum=file:https://h/<HEX>/sums, true",
    "https://h/HEX/m.zip, false",
    "https://h/HEX/<v1.2.3>/m.zip, false",
    "https://h/<release-2024.10-rc1>/m.zip, false",
    "<git::https://git.example.com:8443/ops/net.git?ref=HEX>, false",
    "<git@github.com:acme/network.git>, false",
    "https://<HEX>.r2.example.com/m.zip, false",
    "https://h/m.zip?checksum=sha256:<HEX>, false",
    "oci://h/m?digest=<sha256:HEXHEX>, false",
    "</builds/HEX>/modules/net, false"
  })
  void ownCodeMayUseWhatIsNoCredential(String row, boolean refused) {
    String marked = row.replace("HEX", HEX);
    assertThat(CheckedModuleSource.credential(text(marked), spans(marked)).isPresent())
        .isEqualTo(refused);
  }
}
