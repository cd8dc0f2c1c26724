package dev.tfbundle.estate.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FolderClassifierTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          CODE | root | nothing that is bundled calls it
          CODE BACKEND | root | backend
          CODE BACKEND CALLED_BY UNDER | root | backend
          CODE CALLED_BY | child-module | called_by calls it
          CODE CALLED_BY NAMED_BY_USER | child-module | calls it
          CODE CALLED_BY USED_BY_FAILED | child-module | calls it
          CODE CALLED_BY LOCK_FILE | optional-root | it has a lock file
          CODE USED_BY_FAILED | optional-root | used_by_failed uses it, and is left out
          CODE UNDER | optional-root | it is under under/
          CODE UNDER LOCK_FILE | root | nothing that is bundled
          CODE UNDER NAMED_BY_USER | root | nothing that is bundled
          CODE BACKEND LOCK_FILE SOURCE_OF | source | the source of source_of
          CODE BACKEND EXCLUDED_BY | excluded | it matches excluded_by
          UNREADABLE_BECAUSE | unreadable | unreadable_because
          UNREADABLE_BECAUSE EXCLUDED_BY | excluded | it matches
          LINK_TO | ignored | a link to link_to
          LOCK_FILE | ignored | only .tofu files
          STACK_FILES CODE CALLED_BY | stack | Terraform Stack
          STACK_FILES SOURCE_OF | source | the source of
          UNIT_FILE | terragrunt-unit | Terragrunt runs it
          UNIT_FILE SOURCE_OF | terragrunt-unit | Terragrunt runs it
          UNIT_FILE TEMPLATE | source | stack copies it
          UNIT_FILE INCLUDED_BY NEEDS ONLY_FEEDS | terragrunt-include | no code of its own
          CODE BACKEND ONLY_FEEDS | source | only feed
          CODE ONLY_FEEDS LOCK_FILE | root | nothing that is bundled
          UNIT_FILE INCLUDED_BY LOCK_FILE CODE | terragrunt-include | included_by includes it
          UNIT_FILE INCLUDED_BY INCLUDED_FROM_BELOW UNIT_SOURCE | terragrunt-include | no code of its own
          UNIT_FILE INCLUDED_BY UNIT_SOURCE | terragrunt-unit | code of its own
          UNIT_FILE INCLUDED_BY INCLUDED_FROM_BELOW NEEDS | terragrunt-unit | code of its own
          """)
  void factsGiveARoleAndAReason(String names, String role, String reason) {
    Map<FolderClassifier.Fact, String> facts = new HashMap<>();
    for (String name : names.split(" ", -1)) {
      facts.put(FolderClassifier.Fact.valueOf(name), name.toLowerCase(Locale.ROOT));
    }
    FolderClassifier.Verdict verdict = FolderClassifier.classify(facts);
    assertThat(verdict.role()).hasToString(role);
    assertThat(verdict.reason()).contains(reason);
  }

  @ParameterizedTest
  @CsvSource({
    "main.tofu,true",
    "main.tofu main.tf,false",
    "a.tofu.json a.tf.json,false",
    "a.tofu.json a.tf,true",
    "a.tofu a.tf b.tofu,true",
    ".opentofu-version,true",
    ".opentofu-version .terraform-version,false",
    "main.tf,false"
  })
  void twinsPointToNeitherTool(String files, boolean forOpenTofu) {
    assertThat(TerraformOrTofuDetector.isForOpenTofuAlone(Set.of(files.split(" ", -1))))
        .isEqualTo(forOpenTofu);
  }
}
