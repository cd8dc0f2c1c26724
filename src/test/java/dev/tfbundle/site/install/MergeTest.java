package dev.tfbundle.site.install;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MergeTest {
  private record Zips(boolean available) implements PackageMerge.Zips {
    @Override
    public boolean canGive(ManifestPackage record) {
      return available;
    }

    @Override
    public PackageLocation placeAs(Layout layout, ManifestPackage record) {
      return new PackageLocation(layout, "", record.placement().files(), new TreeSet<>());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UNPACKED,PACKED,,UNPACKED",
    "PACKED,UNPACKED,,PACKED",
    "UNPACKED,UNPACKED,PACKED,PACKED",
    "FLAT,PACKED,,PACKED",
    "PACKED,FLAT,UNPACKED,FLAT"
  })
  void aDirectoryKeepsItsLayoutUnlessAsked(
      Layout installed, Layout bundled, Layout asked, Layout expected) {
    assertThat(ManifestMerge.layoutOf(installed, bundled, asked)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''              | terraform@1.5.7 | UNPACKED | true  | new at '' with zip
          terraform@1.5.7 | terraform@1.9.0 | UNPACKED | true  | kept at 'versions/terraform/1.5.7/linux_amd64', new at '' with zip
          terraform@1.9.0 | terraform@1.5.7 | UNPACKED | false | new at 'versions/terraform/1.5.7/linux_amd64', kept at ''
          terraform@1.5.7 | terraform@1.5.7 | PACKED   | true  | kept at '' with zip
          a/b@1.0.0       | a/b@1.0.0       | PACKED   | true  | kept at 'plugins/registry.terraform.io/a/b/1.0.0/linux_amd64', new at 'plugins/registry.terraform.io/a/b'
          """)
  void eachPackageGetsItsPlace(
      String installed, String incoming, Layout layout, boolean hasZips, String expected)
      throws IOException {
    PackageMerge merge = new PackageMerge(Samples.packages(installed), layout, new Zips(hasZips));
    merge.add(Samples.unpacked(incoming, "same"), true);

    assertThat(
            merge.steps(Set.of(Platform.parse("linux_amd64"))).stream()
                .map(
                    step ->
                        (step.installed() == null ? "new" : "kept")
                            + " at '"
                            + step.target().placement().directory()
                            + "'"
                            + (step.target().proofs().containsKey(SignatureFileKind.ZIP)
                                ? " with zip"
                                : ""))
                .collect(joining(", ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "a/b@1.0.0,other,UNPACKED,different content",
    "a/b@2.0.0,same,PACKED,cannot be packed"
  })
  void whatCannotBeMergedIsRefused(String incoming, String content, Layout layout, String message) {
    PackageMerge merge = new PackageMerge(Samples.packages("a/b@1.0.0"), layout, new Zips(false));

    assertThatThrownBy(() -> merge.add(Samples.unpacked(incoming, content), true))
        .hasMessageContaining(message);
    assertThatThrownBy(() -> merge.requireInstalled(Samples.unpacked(incoming, content).facts()))
        .hasMessageContaining("This delta needs");
  }
}
