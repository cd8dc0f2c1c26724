package dev.tfbundle.format.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SplitZipTest extends Workspace {
  private static final int SIZE = 4000;
  private static final String FIRST = "out.zip.001";
  private SplitZipNames names;
  private int count;

  @BeforeEach
  void buildParts() throws IOException {
    byte[] noise = new byte[5 * SIZE];
    new Random(1).nextBytes(noise);
    registry.release("acme/one", "1.0.0").with(Zips.program("noise", noise)).publish();
    configOfOne("1.0.0");
    names = new SplitZipNames(out());
    count = build("-split=4kB", "-json").succeeds().json().get("parts").list().size();
  }

  private void assertBlames(int number, String fault) {
    for (Outcome outcome : List.of(bundle("verify", FIRST), bundle("install", FIRST, "site"))) {
      String err = outcome.fails(names.nameOf(number) + fault).err();
      assertThat(Pattern.compile("\\.[0-9]{3} is ").matcher(err).results()).as(err).hasSize(1);
    }
    assertThat(work.resolve("site")).doesNotExist();
  }

  @Test
  void thePartsJoinIntoTheUnsplitZip() throws IOException {
    assertThat(out()).doesNotExist();
    Json split = build("-split=4kB", "-json").succeeds().json();
    Json whole = build("-output=whole.zip", "-json").succeeds().json();
    Programs.require("sha256sum");
    run(work, "sh", "-c", "cat out.zip.[0-9]* | cmp - whole.zip && sha256sum -c out.zip.parts")
        .succeeds();
    assertThat(split.get("sha256").string()).isEqualTo(whole.get("sha256").string());
    assertThat(split.get("path").string()).endsWith(FIRST);
    assertThat(split.get("parts").list(part -> part.get("size").number()))
        .hasSizeGreaterThan(5)
        .allMatch(size -> size <= SIZE);
    assertThat(whole.get("parts").list()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void everyCommandTakesTheFirstPart(boolean listed) throws IOException {
    if (!listed) {
      Files.delete(names.list());
    }
    write(names.nameOf(count + 1), "left from an earlier transfer");
    write("app/main.tf", requiring("one", "1.0.0"));
    bundle("verify", FIRST).succeeds();
    assertThat(bundle("inspect", "-json", FIRST).packages()).containsExactly("one 1.0.0");
    bundle("install", FIRST, "site").succeeds();
    bundle("diff", FIRST, "site").succeeds();
    bundle("lock", "-bundle=" + FIRST, "app").succeeds();
    registry.publish("acme/one", "1.1.0");
    configOfOne("~> 1.0");
    assertThat(build("-json", "-output=pinned.zip", "-pin=" + FIRST).packages())
        .containsExactly("one 1.0.0");
    configOfOne("1.0.0", "1.1.0");
    assertThat(build("-json", "-output=delta.zip", "-since=" + FIRST).packages())
        .containsExactly("one 1.1.0");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aMissingOrShortPartIsNamed(boolean listed) throws IOException {
    if (!listed) {
      Files.delete(names.list());
    }
    for (int number = 1; number <= count; number++) {
      byte[] content = Files.readAllBytes(names.part(number));
      Files.write(names.part(number), Arrays.copyOf(content, content.length / 2));
      assertBlames(number, " is short");
      Files.delete(names.part(number));
      if (listed || number < count) {
        assertBlames(number, " is missing");
      } else {
        bundle("verify", FIRST).fails(names.nameOf(number) + " is missing, with any later parts");
      }
      Files.write(names.part(number), content);
    }
  }

  @Test
  void aDamagedPartIsNamedOrNarrowedDown() throws IOException {

    int noise = (int) offsetOf("noise") + 2 * SIZE;
    int number = noise / SIZE + 1;
    byte[] content = Files.readAllBytes(names.part(number));
    content[noise % SIZE] ^= 1;
    Files.write(names.part(number), content);
    assertBlames(number, " is damaged");
    Files.delete(names.list());
    bundle("verify", FIRST)
        .fails("noise", "It lies in " + names.nameOf(number - 2) + " to ", "out.zip.parts");
  }

  private long offsetOf(String file) throws IOException {
    try (ZipBundleFiles zip = ZipBundleFiles.open(names.part(1))) {
      return zip.member("plugins/registry.terraform.io/acme/one/1.0.0/" + HERE + "/" + file)
          .dataOffset();
    }
  }

  @Test
  void aFaultyListIsBlamedRatherThanAPart() throws IOException {
    String list = read("out.zip.parts");
    for (String faulty :
        List.of("", list.substring(0, 100), list.substring(0, list.indexOf('\n') + 1))) {
      write("out.zip.parts", faulty);
      bundle("verify", FIRST).fails("out.zip.parts is short or damaged");
    }
    write("out.zip.parts", list.replace("\n", "\r\n").replace("out.zip", "renamed.zip"));
    bundle("verify", FIRST).succeeds();
  }

  @ParameterizedTest
  @ValueSource(strings = {"out.zip", "out.zip.002", "out.zip.parts"})
  void anotherNameOfTheSetPointsToTheFirstPart(String name) {
    bundle("verify", name).fails("name its first part: " + FIRST);
  }

  @Test
  void aNewSetLeavesNothingOfTheEarlierOne() {
    assertThat(build("-split=1GiB").succeeds().out())
        .contains("Wrote " + FIRST, "Wrote out.zip.parts");
    assertThat(names.present()).containsExactly(1);
    bundle("verify", FIRST).succeeds();
  }

  @Test
  void aRefusedBuildLeavesTheEarlierSet() throws IOException {
    Map<String, Sha256> before = snapshot(work);
    build("-split=1").fails("the limit is 999");
    build("-split=0").endsWith(2, "above zero");
    build("-split=big").endsWith(2, "is not a size");
    build("-split=4kB", "-since=" + FIRST).fails("would replace the -since bundle");
    assertThat(snapshot(work)).isEqualTo(before);
  }

  @ParameterizedTest
  @CsvSource({"'',is empty", "garbage,is damaged", "'{\"format',is damaged"})
  void aFaultyManifestIsCalledThat(String content, String fault) throws IOException {
    bundle("install", FIRST, "site").succeeds();
    write("site/bundle.json", content);
    for (String command : List.of("inspect", "verify")) {
      for (String path : List.of("site", "site/bundle.json")) {
        assertThat(bundle(command, path).fails("bundle.json", fault).err())
            .doesNotContain("readable zip");
      }
    }
  }
}
