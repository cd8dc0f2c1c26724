package dev.tfbundle.estate.terragrunt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitSourcesTest {
  private static String parsed(String source) {
    return ModuleSourceParser.parse(source, Tool.TERRAFORM).toString();
  }

  @ParameterizedTest
  @CsvSource({
    "https://github.com/a/b.git//vpc?ref=v1, git::https://github.com/a/b.git//vpc?ref=v1",
    "HTTP://github.com/a/b, git::https://github.com/a/b.git",
    "https://github.com/a/b/vpc?ref=v1, git::https://github.com/a/b.git//vpc?ref=v1",
    "git::https://github.com/a/b, git::https://github.com/a/b",
    "http://bitbucket.org/a/b//vpc, git::https://bitbucket.org/a/b.git//vpc",
    "https://gitlab.com/a/b?ref=x/y, git::https://gitlab.com/a/b.git?ref=x/y",
    "gitlab.com/a/b.git//vpc?ref=v1, git::https://gitlab.com/a/b.git//vpc?ref=v1",
    "gitlab.com/a/b/aws, git::https://gitlab.com/a/b.git//aws",
    "git::gitlab.com/a/b/c//d, git::https://gitlab.com/a/b.git//c/d",
    "ssh://git@corp.example/a/b//vpc, git::ssh://git@corp.example/a/b//vpc",
    "git@corp.example:a/b.git, git::ssh://git@corp.example/a/b.git",
    "https://git@corp.example:a/b.git, git::ssh://git@corp.example/a/b.git",
    "https://corp.example/a/b.git, https://corp.example/a/b.git",
    "https://github.com/a/b/archive/v1.tar.gz//b-1, https://github.com/a/b/archive/v1.tar.gz//b-1",
    "https://gitlab.com/api/v4/file?archive=tgz, https://gitlab.com/api/v4/file?archive=tgz"
  })
  void aUnitsSource(String written, String meant) {
    assertThat(parsed(TerragruntGitSources.ofUnit(written))).isEqualTo(meant);
  }

  @ParameterizedTest
  @CsvSource({
    "https://github.com/a/b//app?ref=v1, git::https://github.com/a/b//app?ref=v1",
    "https://corp.example/b.git//app, git::https://corp.example/b.git//app",
    "gitlab.com/a/b//app, git::https://gitlab.com/a/b.git//app",
    "https://github.com/a/b/archive/v1.zip, https://github.com/a/b/archive/v1.zip",
    "https://corp.example/units, https://corp.example/units"
  })
  void aStacksSource(String written, String meant) {
    assertThat(parsed(TerragruntGitSources.ofStack(written))).isEqualTo(meant);
  }
}
