package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files as people really save them, read by the built program in hostile locales. */
@Tag("slow")
class SavedFilesIT extends Workspace {
  private static final Map<String, Function<String, byte[]>> WAYS =
      Map.of(
          "a UTF-8 mark and CRLF", text -> ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(UTF_8),
          "UTF-16 with a mark",
              text -> ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(Charset.forName("UTF-16LE")),
          "big-endian UTF-16", text -> text.getBytes(Charset.forName("UTF-16")),
          "UTF-16 with no mark", text -> text.getBytes(Charset.forName("UTF-16LE")),
          "a legacy code page", text -> text.getBytes(Charset.forName("windows-1252")));

  private final Map<String, String> files = new HashMap<>();

  @BeforeEach
  void buildFromCleanFiles() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/idle", "1.0.0", "1.1.0");

    files.put(
        "dépôt İı/main.tf",
        "# café\n" + requiring("IDLE", "~> 1.0").replace("    IDLE", "    idle"));
    files.put(
        "dépôt İı/" + LockFile.NAME,
        "# café\nprovider \"registry.terraform.io/acme/idle\" {\n  version = \"1.0.0\"\n}\n");
    files.put(
        "ünï.hcl",
        "# café\n"
            + "variable \"v\" { default = \" 1.11.4\" }\n"
            + "TERRAFORM { VERSION = trimspace(var.v) }\n"
            + "CONFIGURATIONS = [\"d*\"]\n"
            + "PROVIDERS { x = { source = lower(\"ACME/IDLE\"), VERSIONS = [\">= 1\"] } }\n");
    files.put(
        "../home/.terraformrc",
        "# café\n" + read("../home/.terraformrc") + "provider_installation {\n  direct {}\n}\n");
    files.put("../core.asc", read("../core.asc"));
    files.put("../authority.pem", read("../authority.pem"));
    save(text -> text.getBytes(UTF_8));
    assertThat(bundle(connected("package", "-json", "-output=clean.zip", "ünï.hcl")).packages())
        .containsExactly("terraform 1.11.4", "idle 1.0.0", "idle 1.1.0");
  }

  private void save(Function<String, byte[]> encoder) throws IOException {
    for (Map.Entry<String, String> file : files.entrySet()) {
      write(file.getKey(), encoder.apply(file.getValue()));
    }
  }

  @Test
  void everyEncodingGivesTheSameBundle() throws IOException {
    for (Map.Entry<String, Function<String, byte[]>> way : WAYS.entrySet()) {
      save(way.getValue());
      bundle(connected("package", "-output=out.zip", "ünï.hcl")).succeeds();
      assertThat(out()).as(way.getKey()).hasSameBinaryContentAs(work.resolve("clean.zip"));
    }
  }

  @ParameterizedTest
  @CsvSource({"C,''", "tr_TR.UTF-8,-Duser.language=tr -Duser.country=TR"})
  void everyLocaleGivesTheSameBundle(String locale, String javaOptions) throws IOException {
    save(WAYS.get("UTF-16 with a mark"));
    variables.putAll(Map.of("LANG", locale, "LC_ALL", locale, "BUNDLE_JAVA_OPTS", javaOptions));
    assertThat(
            launch(connected("package", "-output=çıktı.zip", "-layout=UNPACKED", "ünï.hcl"))
                .succeeds()
                .out())
        .contains("Wrote çıktı.zip");
    assertThat(work.resolve("çıktı.zip")).hasSameBinaryContentAs(work.resolve("clean.zip"));
    launch("install", "çıktı.zip", "dizin ğ").succeeds();
    launch("verify", "dizin ğ").succeeds();
  }

  @Test
  void aValueInALegacyCodePageIsNotGuessed() throws IOException {
    write("bundle.hcl", "configurations = [\"dépôt\"]".getBytes(ISO_8859_1));
    build().fails("bundle.hcl:1:19: This string is not valid UTF-8. Save the file as UTF-8.");
  }
}
