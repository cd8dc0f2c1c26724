package dev.tfbundle.estate.rootmodule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.Failure;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RootFailuresTest {
  @Test
  void rootModulesThatShareOneMessageAreEachCounted() {
    RootModuleFailures failures = new RootModuleFailures();
    List.of("a", "b")
        .forEach(name -> failures.add(name, name, new Failure("m/main.tf:1:1 requires more.")));
    List.of("c", "d")
        .forEach(
            name -> failures.add(name, name, new Failure(name + "/main.tf:2:1 requires more.")));
    assertThat(failures.messages(true))
        .singleElement()
        .asString()
        .contains("The same in 4 root modules");
    assertThat(failures.messages(false)).hasSize(3);
  }

  @Test
  void oneBrokenFolderDoesNotFillTheScreen() {
    RootModuleFailures failures = new RootModuleFailures();
    failures.add(
        "a",
        "a",
        new Failure(IntStream.range(0, 26).mapToObj(number -> "Fault " + number).toList(), null));
    assertThat(failures.messages(true)).hasSize(4).last().asString().contains("23 more");
  }
}
