package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.cli.output.ProgressBars;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest extends Workspace {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "-help",
        "package -help",
        "plan --help",
        "cache -h",
        "cache list -help",
        "cache prune -help",
        "inspect -help",
        "diff -help",
        "verify -help",
        "install -help",
        "lock -help",
        "publish -help"
      })
  void helpHasExamplesFitsTheScreenAndIsReadyMade(String line) {
    String help = bundle(line.split(" ")).succeeds().out();
    assertThat(help).startsWith("Usage: bundle").contains("Examples:\n  bundle ");
    assertThat(help.lines()).allMatch(each -> each.length() <= 80);
    assertThat(PrebuiltHelp.find(line.split(" "))).asString(UTF_8).isEqualTo(help);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          pakage x                             | 2 | Unknown command "pakage". Did you mean "package"?
          cache lst                            | 2 | Unknown command "lst". Did you mean "list"?
          package -platfrom=linux_amd64 x      | 2 | Unknown flag "-platfrom". Did you mean "-platform"?
          lock -bundel=x                       | 2 | Unknown flag "-bundel". Did you mean "-bundle"?
          package a b                          | 2 | Unexpected argument "b".
          package -layout=zip x                | 2 | Invalid value for option '-layout': "zip" is not a layout. The choices are: unpacked, packed.
          package -os=linux -platform=a_b x    | 2 | Give either -os and -arch, or -platform, but not both.
          package -parallelism=0 x             | 2 | -parallelism must be from 1 to 256.
          package -bare -since=old.zip x       | 2 | -bare leaves out the manifest and checksums, which -since and -sign-key need.
          publish -host=h.example a.zip        | 2 | Give one -url for each zip, in the same order.
          package nothing.hcl                  | 1 | Cannot read WORK/nothing.hcl: no such file or directory
          package .                            | 1 | There is no root module (a directory with .tf files, a Terragrunt unit or a Stack) at or under this directory.
          verify nothing.zip                   | 1 | Cannot read WORK/nothing.zip: no such file or directory
          verify text                          | 1 | WORK/text: This is not a readable zip: it has no end record, so it is cut short or is not a zip.
          inspect .                            | 1 | WORK has no bundle.json: it is not a bundle, or it was built with -bare or by the old terraform-bundle.
          package -plugin-dir=nope text        | 1 | The provider directory nope does not exist.
          """)
  void commonErrorsKeepTheirWording(String line, int status, String message) throws IOException {
    write("text", "providers { aws = [\"1\"] }");
    Outcome outcome = bundle(line.split(" ")).endsWith(status, "Error: ");
    assertThat(outcome.out()).isEmpty();
    assertThat(outcome.err().lines().findFirst())
        .contains("Error: " + message.replace("WORK", work.toString()));
  }

  @Test
  void noCommandIsBadUsageAndTheVersionIsPlain() {
    bundle().endsWith(2, "Usage: bundle");
    bundle("package")
        .endsWith(
            2,
            "Missing required parameter: 'CONFIG|DIR'",
            "Run \"bundle package -help\" for usage.");
    assertThat(bundle("--version").succeeds().out())
        .matches("bundle [0-9]+\\.[0-9]+\\.[0-9]+\n")
        .isEqualTo(new String(PrebuiltHelp.find(new String[] {"-version"}), UTF_8));
  }

  @ParameterizedTest
  @CsvSource({"version, -version", "help, -help", "help cache prune, cache prune -help"})
  void helpAndVersionAlsoWorkAsCommands(String words, String flags) {
    assertThat(bundle(words.split(" ")).succeeds().out())
        .isEqualTo(bundle(flags.split(" ")).succeeds().out());
  }

  @Test
  void aStackTraceAppearsOnlyWithTfLog() {
    assertThat(bundle("plan", "nothing.hcl").err()).doesNotContain("at dev.tfbundle");
    variables.put("TF_LOG", "debug");
    assertThat(bundle("plan", "nothing.hcl").err()).contains("at dev.tfbundle");
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 20, 30, 40, 60, 79, 200})
  void progressFitsAnyWidth(int width) {
    String line =
        ProgressBars.line(
            "registry.terraform.io/hashicorp/aws 6.0.0 (linux_amd64)",
            45_000_000,
            180_000_000,
            9_000_000,
            width);
    assertThat(line.length()).isLessThanOrEqualTo(width);
    if (width >= 60) {
      assertThat(line).contains("45.0 MB/180.0 MB", "9.0 MB/s", "15s left");
    }
  }

  @Test
  void barsAndColourAppearOnlyOnATerminalAndLeaveNothingBehind() {
    Function<Map<String, String>, String> session =
        settings -> {
          ByteArrayOutputStream screen = new ByteArrayOutputStream();
          Console console =
              new Console(
                  System.out,
                  new PrintStream(screen, true, UTF_8),
                  new Environment(settings, work, "Linux"),
                  Integer.parseInt(settings.get("columns")));
          Reporter.Transfer transfer = console.transfer("label");
          console.warn("careful");
          transfer.end(true);
          return screen.toString(UTF_8);
        };
    assertThat(session.apply(Map.of("columns", "0")))
        .isEqualTo("Downloading label\nWarning: careful\nDownloaded label, 0 B\n");
    assertThat(session.apply(Map.of("columns", "80")))
        .contains("\033[1;33mWarning")
        .endsWith("\r\033[1A\033[J");
    assertThat(session.apply(Map.of("columns", "80", "NO_COLOR", "1")))
        .doesNotContain("\033[1;33m");
  }

  @ParameterizedTest
  @CsvSource({
    "package -core-version= x,-core-version",
    "package -output= x,-output",
    "verify -key= x,-key",
    "install x ,DIR"
  })
  void anEmptyValueAsFromAnUnsetShellVariableIsBadUsage(String line, String name) {
    String[] arguments = name.startsWith("-") ? line.split(" ") : (line + " ").split(" ", -1);
    bundle(arguments).endsWith(2, "The value of " + name + " is empty.");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-core-url", "-net-mirror"})
  void aPasswordWithASlashInItIsNotPrinted(String flag) throws IOException {
    config("terraform { version = \"1.11.4\" }\nproviders { aws = [\"1\"] }");
    assertThat(
            build(flag + "=https://me:s3cr3t/s3cr3t@" + server.host()).fails("https://***@").err())
        .doesNotContain("s3cr3t");
  }

  @Test
  void aModuleFileOrAZipInPlaceOfTheConfigIsNamedAsSuch() throws IOException {
    write("app/main.tf", requiring("one", "1.0.0"));
    bundle("plan", "app/main.tf").fails("To bundle a root module, name its directory: app");
    write("old.zip", Zips.of(Zips.file("bundle.json", "{}")));
    bundle("plan", "old.zip").fails("old.zip is a zip, not a config");
    config("providers { aws = [var.v] }");
    bundle("plan", "bundle.hcl").fails("There are none to choose from.");
  }
}
