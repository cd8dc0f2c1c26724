package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutputFileTest extends Workspace {
  @BeforeEach
  void publish() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .with(new Zips.Part("ballast", Zips.noise(3 << 20, 1), 0100644))
        .platforms(HERE)
        .publish();
    configOfOne("1.0.0");
  }

  @ParameterizedTest
  @CsvSource({
    "site,site/bundle.json",
    "site,site/activate.sh",
    "old.zip.001,old.zip.002",
    "old.zip.001,old.zip.parts",
    "old.zip.001,site/bundle.json"
  })
  void aFileOfAnotherBundleIsNotReplaced(String since, String output) throws IOException {
    build("-split=1MiB", "-output=old.zip").succeeds();
    bundle("install", "old.zip.001", "site").succeeds();
    Map<String, Sha256> before = snapshot(work);

    build("-since=" + since, "-output=" + output).fails("replace");

    assertThat(snapshot(work)).isEqualTo(before);
  }

  @Test
  void renamesThatFailPartWayAreUndone() throws IOException {
    Map<Path, Path> renames = new LinkedHashMap<>();
    renames.put(write("out.zip.001", "old"), work.resolve("aside"));
    renames.put(write("new", "new"), work.resolve("out.zip.001"));
    renames.put(work.resolve("absent"), work.resolve("out.zip.002"));
    Map<String, Sha256> before = snapshot(work);

    assertThatThrownBy(() -> Disk.moveAllOrNone(renames)).isInstanceOf(NoSuchFileException.class);

    assertThat(snapshot(work)).isEqualTo(before);
  }
}
