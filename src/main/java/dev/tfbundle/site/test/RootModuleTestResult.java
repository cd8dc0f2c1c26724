package dev.tfbundle.site.test;

import dev.tfbundle.terraform.model.Core;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * How one root module fared. {@code core} is the one that ran, and {@code reason} is empty if it
 * passed.
 */
public record RootModuleTestResult(
    Path directory, @Nullable Core core, Verdict verdict, String reason) {
  /** Only a real {@code init} can pass a root module. */
  public enum Verdict {
    PASSED,
    FAILED,
    SKIPPED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
