package dev.tfbundle.site.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code run} notes that a core passed, and that note must not let a changed one through. */
class CheckedCoreTest extends Workspace {
  private Outcome runFrom(String bundle) {
    return bundle("run", "-bundle=" + bundle, "--", "sh", "-c", "terraform >ran");
  }

  @ParameterizedTest
  @EnumSource(Forgery.Repair.class)
  void aChangedCoreIsRefusedAfterTheGenuineOneRan(Forgery.Repair repair) throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    config("terraform { version = \"1.5.7\" }");
    build().succeeds();
    bundle("install", "out.zip", "site").succeeds();
    runFrom("out.zip").succeeds();
    runFrom("site").succeeds();
    Files.delete(work.resolve("ran"));

    Forgery forgery = new Forgery(out(), repair);
    forgery.put("terraform", SampleRegistry.script("forged"));
    forgery.writeZip(work.resolve("forged.zip"));
    write("site/terraform", SampleRegistry.script("forged"));

    runFrom("forged.zip").fails("Error");
    runFrom("site").fails("was changed");
    assertThat(work.resolve("ran")).doesNotExist();
  }
}
