package dev.tfbundle.format.manifest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExternalPrefixesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          tf.corp.test | tf.corp.test/team/dns | true
          tf.corp.test | tf.corp.test:8443/team/dns | true
          tf.corp.test:8443 | tf.corp.test/team/dns | false
          tf.corp.test:443 | tf.corp.test/team/dns | true
          tf.corp.test | tf.corp.test.evil.test/team/dns | false
          tf.corp.test/team | tf.corp.test/team/vpc/aws//modules/a | true
          tf.corp.test/team | tf.corp.test/teams/dns | false
          tf.corp.test/team/dns/x | tf.corp.test/team/dns | false
          TF.corp.test/Team/* | tf.corp.test/team/dns | true
          acme | registry.terraform.io/acme/one | true
          acme/one | registry.opentofu.org/acme/one | true
          acme | tf.corp.test/acme/one | false
          https://git.corp.test/net/ | git::ssh://git@git.corp.test:7999/net/vpc.git?ref=v1 | true
          git@git.corp.test:net/vpc.git | git::https://git.corp.test/net/vpc//a | true
          git.corp.test/net/vpc | git::https://git.corp.test/net/vpc-two.git | false
          git.corp.test | git::https://other.test/a?mirror=git.corp.test | false
          git | git::ssh://git/net.git | true
          s3::https://s3.amazonaws.com/bucket | s3::https://s3.amazonaws.com/bucket/m.zip | true
          /mnt/modules | file:///mnt/modules/vpc | true
          /mnt/modules | https://mnt/modules/vpc.zip | false
          """)
  void aPrefixCoversWholeSegments(String prefix, String address, boolean covered) {
    ExternalPrefixes external = ExternalPrefixes.of(List.of(prefix));
    assertThat(external.covers(address)).isEqualTo(covered);
    assertThat(new ExternalPrefixes(external.prefixes())).isEqualTo(external);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " ",
        "/",
        "*",
        "*.corp.test",
        "./modules",
        "git.corp.test/a?ref=v1",
        "a\nb",
        "https://me:hunter22@git.corp.test"
      })
  void whatIsNoPrefixIsRefused(String text) {
    assertThatThrownBy(() -> ExternalPrefixes.parse(text))
        .hasMessageContaining("external prefix")
        .hasMessageNotContaining("hunter22");
  }
}
