package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitLoginTest {
  @ParameterizedTest
  @CsvSource({
    "https://me:p%40ss+1@h:8443/r.git, https://h:8443/r.git, me, p@ss+1",
    "https://me:a@b@h/r.git, https://h/r.git, me, a@b",
    "https://ghp_0123456789abcdefghij@h/r.git, https://h/r.git, ghp_0123456789abcdefghij, ''",
    "ssh://me:pass@h/r.git, ssh://me@h/r.git,,",
    "https://me@h/r.git, https://me@h/r.git,,",
    "https://h:8443/a@b.git, https://h:8443/a@b.git,,",
    "git@h:r.git, git@h:r.git,,"
  })
  void aPasswordMovesFromTheUrlToVariables(String given, String url, String user, String password) {
    GitUrlCredentials login = GitUrlCredentials.of(given);
    assertThat(login.url()).isEqualTo(url);
    assertThat(login.variables().get("BUNDLE_GIT_USERNAME")).isEqualTo(user);
    assertThat(login.variables().get("BUNDLE_GIT_PASSWORD")).isEqualTo(password);
  }

  @Test
  void aLineBreakCannotAddToTheHelpersAnswer() {
    assertThatThrownBy(() -> GitUrlCredentials.of("https://me:x%0Ahost=other@h/r.git"))
        .hasMessageContaining("control character");
  }
}
