package dev.tfbundle.site.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.Environment;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class CommandVariablesTest {
  private static CommandEnvironment of(Map<String, String> variables) {
    return new CommandEnvironment(new Environment(variables, Path.of("."), "Linux"));
  }

  @Test
  void onlyPluginDirectoriesLeaveTheFlags() {
    String flags =
        "-no-color -plugin-dir='/a b/it'\"'\"'s' -backend-config=\"k=a  b\" --plugin-dir /c"
            + " '-plugin-dir=/d' -input=false";
    assertThat(of(Map.of("TF_CLI_ARGS_init", flags)).environment().variables())
        .containsEntry("TF_CLI_ARGS_init", "-no-color -backend-config=\"k=a  b\" -input=false");
  }

  @Test
  void gitSettingsAndProxyExceptionsFollowTheUsersOwn() {
    CommandEnvironment variables =
        of(Map.of("GIT_CONFIG_COUNT", "1", "GIT_CONFIG_KEY_0", "a.b", "NO_PROXY", "corp.test"));
    variables.addGitSettings(List.of(Map.entry("c.d", "e")));
    variables.bypassProxiesFor("127.0.0.1");
    assertThat(variables.environment().variables())
        .isEqualTo(
            Map.of(
                "GIT_CONFIG_COUNT",
                "2",
                "GIT_CONFIG_KEY_0",
                "a.b",
                "GIT_CONFIG_KEY_1",
                "c.d",
                "GIT_CONFIG_VALUE_1",
                "e",
                "NO_PROXY",
                "corp.test,127.0.0.1",
                "no_proxy",
                "corp.test,127.0.0.1"));
  }
}
