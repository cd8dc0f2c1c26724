package dev.tfbundle.support;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrivateFilesTest {
  @ParameterizedTest
  @CsvSource({
    "terraform.tfstate, true, false, false",
    "env/prod.tfstate.1700000000.backup, true, false, false",
    "terraform.tfstate.d/dev/x, true, false, false",
    "examples/a/.terraform/modules/modules.json, true, false, true",
    ".terragrunt-cache/x/main.tf, true, false, true",
    "remote.tfstate.tf, false, false, false",
    ".terraform.lock.hcl, false, false, true",
    ".git/config, false, false, true",
    ".env, false, true, true",
    "app/.env.local, false, true, true",
    "prod.auto.tfvars.json, false, true, false",
    "keys/id_ed25519, false, true, false",
    "keys/id_ed25519.pub, false, false, false",
    "environment.tf, false, false, false"
  })
  void aPathIsJudgedByEachOfItsNames(String path, boolean state, boolean secret, boolean hidden) {
    assertThat(SensitiveFileNames.isState(path)).isEqualTo(state);
    assertThat(SensitiveFileNames.mayHoldCredentials(path)).isEqualTo(secret);
    assertThat(SensitiveFileNames.isHidden(path)).isEqualTo(hidden);
  }
}
