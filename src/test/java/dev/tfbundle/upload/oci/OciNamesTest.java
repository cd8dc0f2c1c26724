package dev.tfbundle.upload.oci;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class OciNamesTest {
  private final OciNames names = OciNames.parse("oci://Reg.example.test:443/a/b/");

  @Test
  void originsStayApart() {
    assertThat(names.of(ProviderAddress.parseCanonical("tf.example.test:8443/ops/own")))
        .hasToString("reg.example.test/a/b/providers/tf.example.test_8443/ops/own");
    assertThat(OciNames.tagOf(Version.parse("1.0.0-rc.1+b2"))).isEqualTo("1.0.0-rc.1_b2");
  }

  @Test
  void addressesThatLookAlikeStayApart() {
    List<String> addresses =
        List.of(
            "r.test/acme/net/aws",
            "r.test/Acme/net/aws",
            "https://r.test/a.zip",
            "https://r.test/a.zip?v=2",
            "https://r.test/../${a}\n",
            "??",
            "x".repeat(500));
    assertThat(
            addresses.stream()
                .map(
                    address ->
                        names
                            .of(
                                new ModulePackage(
                                    address,
                                    null,
                                    null,
                                    "h1:",
                                    "",
                                    null,
                                    new TreeMap<>(),
                                    List.of(),
                                    false))
                            .name()))
        .doesNotHaveDuplicates()
        .allMatch(name -> name.startsWith("a/b/modules/"));
  }

  @Test
  void badUrlsAreRefusedWithoutBeingRepeated() {
    for (String url :
        List.of(
            "oci://u:hunter2@r.test/a",
            "oci://r.test/A",
            "oci://r.test/a:1",
            "oci://r.test/a/../b",
            "oci://r.test/a?tag=1",
            "oci://r\"${x}/a")) {
      assertThatThrownBy(() -> OciNames.parse(url))
          .as(url)
          .isInstanceOf(Failure.class)
          .hasMessageNotContaining("hunter2");
    }
  }
}
